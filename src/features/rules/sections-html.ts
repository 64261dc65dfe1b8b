// Writes the HTML for the sections of a release page, and for the bar of buttons that show and hide them.
import { translate, type Translations } from '../../config/language/translations';
import { naturalKey } from '../../listing/order/natural';
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import { escapeAttribute } from '../../platform/text/escaping/escape';
import type { Rule } from './model';

export function isSection(rule: Rule): boolean {
  return rule.kind === 'name' || rule.kind === 'heading';
}

export function levelOf(section: Rule): number {
  return section.options.level ?? section.headingLevel ?? 1;
}

/** Returns a section's name, which is HTML, without its tags, for use as an attribute value and a button's label. */
function labelOf(section: Rule): string {
  return section.argument
    .replace(/<[^>]*>/g, '')
    .replace(/["<]/g, escapeAttribute)
    .trim();
}

/**
 * Returns the opening <div> of a section, and its heading. `anchors` records the ids in use, since two sections may
 * share a title.
 */
export function sectionOpening(section: Rule, anchors: Dictionary<boolean>): string {
  const { hide, hideunless } = section.options;
  const label = labelOf(section);
  const classes = `dcgiDownloadName dcgiLevel${levelOf(section)} ${section.argument.replace(/\W/g, '')}`.trim();
  const start = hide ? ' data-hide' : hideunless ? ` data-hide-unless="${escapeAttribute(hideunless)}"` : '';
  const opening = `<div class="${classes}" data-section="${label}"${start}>\n`;
  const level = section.headingLevel;
  if (level === undefined) return opening;

  // An id cannot contain a space. The page's script takes old URLs whose fragment has one to this anchor.
  const id = `goto${label.replace(/\s/g, '')}`;
  const anchor = anchors[id] ? '' : `<a id="${id}"></a>`;
  anchors[id] = true;
  const heading =
    level <= 6 ? [`<h${level}>`, `</h${level}>`] : [`<div role="heading" aria-level="${level}">`, '</div>'];
  return `${opening}${anchor}${heading[0]}${section.argument}${heading[1]}\n`;
}

/**
 * Returns the button bar, with a row for each `buttongroup` or level. It is hidden until the page's script runs, since
 * without the script the buttons would do nothing.
 */
export function buttonBarHtml(bar: Rule, sections: Rule[], hasOlder: boolean, translations: Translations): string {
  const translated = (key: string): string => escapeAttribute(translate(translations, key));
  const button = (attribute: string, label: string): string =>
    `<button type="button" class="dcgiHideShowButton" ${attribute}>${label}</button>`;
  const row = (content: string[]): string => `<div class="dcgiButtonBarSection">${content.join(' ')}</div>\n`;

  const groups = dictionary<string[]>();
  const seen = dictionary<boolean>();
  for (const section of sections) {
    const label = labelOf(section);
    const group = section.options.buttongroup ?? String(levelOf(section));
    if (
      seen[label] ||
      label === '' ||
      group.toLowerCase() === 'no' ||
      levelOf(section) > (bar.options.maxlevel ?? Infinity)
    )
      continue;
    seen[label] = true;
    (groups[group] ??= []).push(button(`data-toggles="${label}"`, label));
  }
  const rows = Object.keys(groups)
    .sort((a, b) => (naturalKey(a) < naturalKey(b) ? -1 : 1))
    .map((group) => {
      // A number at the start of a group's name only orders the rows, and is not shown.
      const title = group.replace(/^\d*[-\s]*/, '');
      return row([...(title ? [`<span class="dcgiButtonGroupName">${title}</span>`] : []), ...(groups[group] ?? [])]);
    });
  if (hasOlder) rows.push(row([button('data-toggles-older', translated('older'))]));
  const title = `<span class="dcgiButtonBarTitle">${bar.options.label ?? translated('show-files')}</span>`;
  return `<div class="dcgiButtonBarContainer" role="group" aria-label="${translated('sections')}" hidden>${title}\n${rows.join('')}</div>\n`;
}
