// Bare addresses, by the rules of GitHub Flavored Markdown.
import { escapeHtml } from '../../../platform/text/escaping/escape';

const MAX_ADDRESS_LENGTH = 2048;
const WEB = /(^|[^A-Za-z0-9])((?:https?|ftp):\/\/|www\.)([\w.-]+|[^\x00-\x7f]+)[^\s<]*/i;
const MAIL = /(mailto:|xmpp:)?[\w.+-]+@[\w-]+(?:\.[\w-]+)+/;

/** As HTML, or undefined if the text has none. */
export function withAutolinks(text: string): string | undefined {
  if (!text.includes('@') && !/www\.|:\/\//i.test(text)) return undefined;
  return text
    .split(' ')
    .map((word) => (word.length < 5 || word.length > MAX_ADDRESS_LENGTH ? escapeHtml(word) : linked(word)))
    .join(' ');
}

function linked(word: string): string {
  const web = WEB.exec(word);
  const mail = !web && word.includes('@') ? MAIL.exec(word) : null;
  const start = web ? web.index + web[1].length : (mail?.index ?? 0);
  const address = web ? trimmed(web[0].slice(web[1].length)) : mail && !/[-_]$/.test(mail[0]) ? mail[0] : '';
  const isBadDomain = web && (/_[^.]*(?:\.[^.]*)?$/.test(trimmed(web[3])) || address.length <= web[2].length);
  if (address === '' || isBadDomain) return escapeHtml(word);
  const scheme = web ? (web[2].endsWith('/') ? '' : 'http://') : mail?.[1] ? '' : 'mailto:';
  const link = `<a href="${escapeHtml(scheme + address)}">${escapeHtml(address)}</a>`;
  return escapeHtml(word.slice(0, start)) + link + escapeHtml(word.slice(start + address.length));
}

/** Without the punctuation of the sentence around it. */
function trimmed(written: string): string {
  let address = written;
  let surplus = written.split(')').length - written.split('(').length;
  for (let length = -1; length !== address.length;) {
    length = address.length;
    const entity = address.endsWith(';') ? address.search(/&[a-z\d]+;$/i) : -1;
    if (entity >= 0) address = address.slice(0, entity);
    else if ('?!.,:*_~\'";'.includes(address[length - 1]) || (address.endsWith(')') && surplus-- > 0))
      address = address.slice(0, -1);
  }
  return address;
}
