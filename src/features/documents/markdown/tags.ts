// Writes the tags and attributes that the sanitiser allows. Nothing of how a tag was written reaches the page, except
// values that have been checked and escaped here.
import { dictionary, lookUp, type Dictionary } from '../../../platform/engine/arrays';
import { textBefore, replaceAll, replaceCharacters } from '../../../platform/engine/strings';
import { decodeEntities } from '../../../platform/text/escaping/entities';
import { escapeHtml } from '../../../platform/text/escaping/escape';
import type { RelativeLink } from '../prose';
import { hasAllowedScheme, isExternalUrl, PLAIN_ATTRIBUTES } from './allowed';
import { decodeFragment } from './fragment';
import { idOfAnchor } from './ids';

const MAX_ATTRIBUTES = 32;
const ATTRIBUTE = /([^\s=/"']+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/;

export type Attributes = Dictionary<string>;

/** Parses the attributes of a tag, with lower-case names and decoded values. As in a browser, the first one wins. */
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

/** Returns the HTML of those attributes that `PLAIN_ATTRIBUTES` allows, each with a space before it. */
export function plainAttributes(attributes: Attributes): string {
  const allowedNames = Object.keys(attributes).filter((name) =>
    lookUp(PLAIN_ATTRIBUTES, name)?.test(attributes[name] ?? ''),
  );
  return allowedNames.map((name) => ` ${name}="${escapeHtml(attributes[name] ?? '')}"`).join('');
}

/** Returns an `id` attribute for an element that has an `id` or a `name`, or else ''. */
export function idAttribute({ id, name }: Attributes): string {
  const anchor = id ?? name;
  return anchor ? ` id="${escapeHtml(idOfAnchor(anchor))}"` : '';
}

/** An element can have only one id. So if it has a `name` that differs, this returns an element to put before it. */
export function secondAnchor({ id, name }: Attributes): string {
  return id && name && idOfAnchor(id) !== idOfAnchor(name) ? `<span${idAttribute({ name })}></span>` : '';
}

/** Drops control characters and outer spaces, as a browser would, so that they cannot disguise a URL's scheme. */
function normalizeUrl(value: string): string {
  const bare = /[\x00-\x1f]/.test(value) ? replaceCharacters(value, /[\x00-\x1f]/g, () => '') : value;
  return replaceAll(bare.trim(), ' ', '%20');
}

/** Leaves a tag with a relative URL undecided, for links.ts to check. Any other URL gets the working form at once. */
function deferIfRelative(url: string, isImage: boolean, ifThere: string, ifNot: string): string | RelativeLink {
  const path = textBefore(url, /[?#]/);
  return path === '' || path[0] === '/' || isExternalUrl(url) ? ifThere : { path, isImage, ifThere, ifNot };
}

/** Returns the start tag of a hyperlink. It has no `href` if the URL's scheme is not allowed. */
export function linkTag(attributes: Attributes): string | RelativeLink {
  const rest = `${plainAttributes(attributes)}${idAttribute(attributes)}>`;
  const url = attributes.href === undefined ? undefined : normalizeUrl(attributes.href);
  if (url === undefined || !hasAllowedScheme(url)) return `<a${rest}`;
  const href = url[0] === '#' && url !== '#' ? `#${idOfAnchor(decodeFragment(url.slice(1)))}` : url;
  return deferIfRelative(url, false, `<a href="${escapeHtml(href)}"${rest}`, `<a${rest}`);
}

/**
 * Returns an image. One from another site would reveal every visitor to that site, so unless `$autols_outside_images`
 * is on, it becomes a label that links to it.
 */
export function imageTag(attributes: Attributes, isInLink: boolean, showsOutside: boolean): string | RelativeLink {
  const url = normalizeUrl(attributes.src ?? '');
  const alt = escapeHtml(attributes.alt ?? '');
  // A README may have one image for light mode and one for dark mode. GitHub shows one of them; we show the light one.
  if (url.endsWith('#gh-dark-mode-only')) return '';
  const label = alt.trim() || escapeHtml(attributes.title ?? '') || 'image';
  const placeholder = `<span class="picture">${label}</span>`;
  if (url === '' || (isExternalUrl(url) && !/^(?:https?:|\/\/)/i.test(url))) return placeholder;
  if (isExternalUrl(url) && !showsOutside)
    return isInLink ? placeholder : `<a href="${escapeHtml(url)}">${placeholder}</a>`;
  const policy = isExternalUrl(url) ? ' referrerpolicy="no-referrer"' : '';
  return deferIfRelative(
    url,
    true,
    `<img src="${escapeHtml(url)}" alt="${alt}"${plainAttributes(attributes)} loading="lazy"${policy}>`,
    placeholder,
  );
}

/** The only <input> that is allowed is the disabled checkbox of a task list. */
export function checkboxTag({ type, checked }: Attributes): string {
  if (type?.toLowerCase() !== 'checkbox') return '';
  return `<input type="checkbox" disabled ${checked === undefined ? 'aria-label="To do"' : 'checked aria-label="Done"'}>`;
}
