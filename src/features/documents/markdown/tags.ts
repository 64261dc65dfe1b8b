// Writes an allowed tag anew. Nothing of how it was written reaches the page but checked and escaped values.
import { dictionary, lookUp, type Dictionary } from '../../../platform/engine/arrays';
import { textBefore, replaceAll, replaceCharacters } from '../../../platform/engine/strings';
import { decodeEntities } from '../../../platform/text/escaping/entities';
import { escapeHtml } from '../../../platform/text/escaping/escape';
import { readableName } from '../../../platform/text/encoding/legacy';
import { percentDecode } from '../../../platform/text/http/urls';
import type { TreeLink } from '../prose';
import { isHarmless, isOutside, PLAIN_ATTRIBUTES } from './allowed';
import { ANCHOR_PREFIX } from './anchors';

const MAX_ATTRIBUTES = 32;
const ATTRIBUTE = /([^\s=/"']+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/;

export type Attributes = Dictionary<string>;

export function readAttributes(text: string): Attributes {
  const attributes = dictionary<string>();
  let rest = text;
  for (let count = 0; count < MAX_ATTRIBUTES && rest !== ''; count++) {
    const found = ATTRIBUTE.exec(rest);
    if (!found) break;
    const value = found[2] || found[3] || found[4] || '';
    attributes[found[1].toLowerCase()] ??= value.includes('&') ? decodeEntities(value) : value;
    rest = rest.slice(found.index + found[0].length);
  }
  return attributes;
}

export function plainAttributes(attributes: Attributes): string {
  const fitting = Object.keys(attributes).filter((name) =>
    lookUp(PLAIN_ATTRIBUTES, name)?.test(attributes[name] ?? ''),
  );
  return fitting.map((name) => ` ${name}="${escapeHtml(attributes[name] ?? '')}"`).join('');
}

export function idAttribute({ id, name }: Attributes): string {
  const anchor = id ?? name;
  return anchor ? ` id="${escapeHtml(ownAnchor(anchor))}"` : '';
}

function ownAnchor(name: string): string {
  return ANCHOR_PREFIX + name.replace(/^user-content-/, '').toLowerCase();
}

/** As a browser reads it. */
function urlIn(value: string): string {
  const bare = /[\x00-\x1f]/.test(value) ? replaceCharacters(value, /[\x00-\x1f]/g, () => '') : value;
  return replaceAll(bare.trim(), ' ', '%20');
}

function ifInTree(url: string, isImage: boolean, ifThere: string, ifNot: string): string | TreeLink {
  const path = textBefore(url, /[?#]/);
  return path === '' || path[0] === '/' || isOutside(url) ? ifThere : { path, isImage, ifThere, ifNot };
}

export function linkTag(attributes: Attributes): string | TreeLink {
  const rest = `${plainAttributes(attributes)}${idAttribute(attributes)}>`;
  const url = attributes.href === undefined ? undefined : urlIn(attributes.href);
  if (url === undefined || !isHarmless(url)) return `<a${rest}`;
  const href = url[0] === '#' && url !== '#' ? `#${ownAnchor(readableName(percentDecode(url.slice(1))))}` : url;
  return ifInTree(url, false, `<a href="${escapeHtml(href)}"${rest}`, `<a${rest}`);
}

/** An image from elsewhere would tell its host about every visitor, so it becomes a label that links to it. */
export function imageTag(attributes: Attributes, isInLink: boolean, showsOutside: boolean): string | TreeLink {
  const url = urlIn(attributes.src ?? '');
  const alt = escapeHtml(attributes.alt ?? '');
  // GitHub shows one of such a pair.
  if (url.endsWith('#gh-dark-mode-only')) return '';
  const label = alt.trim() || escapeHtml(attributes.title ?? '') || 'image';
  const absent = `<span class="picture">${label}</span>`;
  if (url === '' || (isOutside(url) && !/^(?:https?:|\/\/)/i.test(url))) return absent;
  if (isOutside(url) && !showsOutside) return isInLink ? absent : `<a href="${escapeHtml(url)}">${absent}</a>`;
  const policy = isOutside(url) ? ' referrerpolicy="no-referrer"' : '';
  return ifInTree(
    url,
    true,
    `<img src="${escapeHtml(url)}" alt="${alt}"${plainAttributes(attributes)} loading="lazy"${policy}>`,
    absent,
  );
}

export function checkboxTag({ type, checked }: Attributes): string {
  if (type?.toLowerCase() !== 'checkbox') return '';
  return `<input type="checkbox" disabled ${checked === undefined ? 'aria-label="To do"' : 'checked aria-label="Done"'}>`;
}
