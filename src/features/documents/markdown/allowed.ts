// The allowlists of the sanitiser: every element, attribute and URL scheme that Markdown may put into the page.

const wordsIn = (text: string): string[] => text.split(' ');

export const BLOCKS = wordsIn(
  'blockquote dd details div dl dt figcaption figure h1 h2 h3 h4 h5 h6 hr li ol p pre summary table ul',
);
export const TABLE_PARTS = wordsIn('caption tbody td tfoot th thead tr');
export const INLINES = wordsIn(
  'a abbr b bdi bdo br cite code del dfn em i img input ins kbd mark q rp rt ruby s samp small span strong sub sup time var wbr',
);
/** Elements that have no end tag. */
export const VOID = wordsIn('br hr img input wbr');
/** As on GitHub, these tags are shown as text. Other unknown tags are dropped, and their content stays. */
export const SHOWN_AS_TEXT = wordsIn('iframe noembed noframes plaintext script style textarea title xmp');
/** Tags that are not allowed themselves, but are written as a similar one that is. */
export const REPLACEMENTS: Record<string, string> = { center: 'div', section: 'div', strike: 'del', tt: 'code' };

const SIZE = /^\d{1,4}(?:%|px)?$/;
const COUNT = /^\d{1,3}$/;

/** Attributes that are copied, on any element, if their value matches the pattern. tags.ts handles the others. */
export const PLAIN_ATTRIBUTES: Record<string, RegExp> = {
  align: /^(?:left|center|right|justify|top|middle|bottom)$/i,
  valign: /^(?:top|middle|bottom|baseline)$/i,
  class: /^(?:language-[^\x00-\x20]+|alert(?:-[a-z]+)?|footnotes|task)$/,
  colspan: COUNT,
  rowspan: COUNT,
  dir: /^(?:ltr|rtl|auto)$/i,
  lang: /^[a-z][a-z\d-]{1,20}$/i,
  open: /^/,
  start: /^\d{1,9}$/,
  title: /^/,
  width: SIZE,
  height: SIZE,
};

/** Whether a URL is relative or has one of the allowed schemes, which rules out `javascript:` and `data:`. */
export function hasAllowedScheme(url: string): boolean {
  return !/^[a-z][a-z\d+.-]*:/i.test(url) || /^(?:https?|ftps?|rsync|git|ssh|mailto|magnet|tel|ircs?|xmpp):/i.test(url);
}

/** Whether a URL has a scheme or a host. Browsers read a backslash as a slash, so that counts too. */
export function isExternalUrl(url: string): boolean {
  return /^(?:[a-z][a-z\d+.-]*:|[\\/]{2})/i.test(url);
}
