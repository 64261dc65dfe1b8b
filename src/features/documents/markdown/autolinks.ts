// Turns bare web and mail addresses in a text into hyperlinks, by the rules of GitHub Flavored Markdown.
import { escapeHtml } from '../../../platform/text/escaping/escape';

const MAX_ADDRESS_LENGTH = 2048;
/** Captures the character before the address, its scheme or "www.", and its domain. */
const WEB = /(^|[^A-Za-z0-9])((?:https?|ftp):\/\/|www\.)([\w.-]+|[^\x00-\x7f]+)[^\s<]*/i;
const MAIL = /(mailto:|xmpp:)?[\w.+-]+@[\w-]+(?:\.[\w-]+)+/;

/** Returns the text as HTML with hyperlinks, or undefined if a quick test shows that it has no address. */
export function withAutolinks(text: string): string | undefined {
  if (!text.includes('@') && !/www\.|:\/\//i.test(text)) return undefined;
  return text
    .split(' ')
    .map((word) => (word.length < 5 || word.length > MAX_ADDRESS_LENGTH ? escapeHtml(word) : linkWord(word)))
    .join(' ');
}

/** Returns a word as HTML, with the first address in it as a hyperlink. */
function linkWord(word: string): string {
  const web = WEB.exec(word);
  const mail = !web && word.includes('@') ? MAIL.exec(word) : null;
  const start = web ? web.index + web[1].length : (mail?.index ?? 0);
  const address = web ? trimPunctuation(web[0].slice(web[1].length)) : mail && !/[-_]$/.test(mail[0]) ? mail[0] : '';
  // GitHub allows no underscore in the last two labels of a domain, and something must follow the scheme.
  const isBadDomain = web && (/_[^.]*(?:\.[^.]*)?$/.test(trimPunctuation(web[3])) || address.length <= web[2].length);
  if (address === '' || isBadDomain) return escapeHtml(word);
  const scheme = web ? (web[2].endsWith('/') ? '' : 'http://') : mail?.[1] ? '' : 'mailto:';
  const link = `<a href="${escapeHtml(scheme + address)}">${escapeHtml(address)}</a>`;
  return escapeHtml(word.slice(0, start)) + link + escapeHtml(word.slice(start + address.length));
}

/**
 * Removes what belongs to the surrounding sentence from the end of an address: punctuation, an entity, and closing
 * parentheses that have no opening one in the address.
 */
function trimPunctuation(written: string): string {
  let address = written;
  let unmatchedParentheses = written.split(')').length - written.split('(').length;
  for (let length = -1; length !== address.length;) {
    length = address.length;
    const entity = address.endsWith(';') ? address.search(/&[a-z\d]+;$/i) : -1;
    if (entity >= 0) address = address.slice(0, entity);
    else if ('?!.,:*_~\'";'.includes(address[length - 1]) || (address.endsWith(')') && unmatchedParentheses-- > 0))
      address = address.slice(0, -1);
  }
  return address;
}
