// Normalises HTML, so that rendered Markdown can be compared with the examples of its specification.
/** Removes from the HTML whatever autols is meant to write differently from the specification. */
export function essenceOf(html) {
  return html
    .replace(/ (?:id|loading|referrerpolicy|aria-label)="[^"]*"| class="task"/g, '')
    .replace(/<a href="#doc-/g, '<a href="#')
    .replace(/ \/>/g, '>')
    .replaceAll('<blockquote>\n<', '<blockquote><')
    .replace(/<(?:a|img) [^>]*>/g, (tag) => tag.replaceAll('%5C', '\\'));
}
