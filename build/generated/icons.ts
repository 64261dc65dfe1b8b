// Generates the style sheets that give the modern theme its icons. Each icon is one of Lucide's SVG files, written as a
// data URL into the custom property `--icon`.
import { readFileSync } from 'node:fs';
import { optimize, type PluginConfig } from 'svgo';

/** The name of the Lucide icon for each CSS selector of the modern theme. */
const ICONS: Record<string, string> = {
  '.unknown': 'file',
  '.directory': 'folder',
  '.parent': 'corner-left-up',
  '.archive': 'archive',
  '.package': 'package',
  '.disc': 'disc',
  '.image': 'image',
  '.audio': 'music',
  '.icon-playlist': 'music',
  '.video': 'video',
  '.text': 'file-text',
  '.code': 'code',
  '.data': 'braces',
  '.signature': 'shield-check',
  '.document': 'file-text',
  '.book': 'book-open',
  '.spreadsheet': 'table',
  '.presentation': 'presentation',
  '.program': 'app-window',
  '.database': 'database',
  '.font': 'type',
  '.icon-home': 'house',
  '.icon-theme': 'moon',
  '.icon-theme[aria-pressed=true]': 'sun',
  '.icon-search': 'search',
  '.icon-download': 'download',
  '.icon-select': 'square-check-big',
  '.icon-feed': 'rss',
  '.icon-list': 'list',
  '.icon-grid': 'layout-grid',
  '[aria-sort]': 'arrow-up',
};

/** Only the theme's deferred part uses these icons, so they are kept out of the page itself. */
const EXTRA_ICONS: Record<string, string> = {
  '.icon-copy': 'copy',
  '.icon-copy.copied': 'check',
  '.icon-close': 'x',
  '.icon-previous': 'chevron-left',
  '.icon-next': 'chevron-right',
};

export const iconStyles = (): string => stylesFor(ICONS);
export const editIconStyles = (): string => stylesFor({ '.icon-edit': 'pencil' });
export const addIconStyles = (): string =>
  stylesFor({ '.icon-plus': 'plus', '.icon-upload': 'upload', '.icon-folder-plus': 'folder-plus' });
export const extraIconStyles = (): string => stylesFor(EXTRA_ICONS);

/** A part that the extras defer asks for a further icon by a class: `icon-` and the name that Lucide has for it. */
export function partIconStyles(part: string): string {
  const sources = ['html', 'js'].map((extension) => readFileSync(`templates/modern/${part}.${extension}`, 'utf8'));
  const classes = [...new Set(sources.join().match(/(?<![\w-])icon-[a-z][a-z\d-]*/g))].sort();
  const added = classes.filter((name) => !(`.${name}` in ICONS || `.${name}` in EXTRA_ICONS));
  return stylesFor(Object.fromEntries(added.map((name) => [`.${name}`, name.slice('icon-'.length)])));
}

/** Icons are a fifth of a small page, so each becomes one path, in tenths of its 24 units. */
const SHORTENING: PluginConfig[] = [
  { name: 'convertShapeToPath' },
  { name: 'convertPathData', params: { noSpaceAfterFlags: true } },
  { name: 'mergePaths', params: { force: true, noSpaceAfterFlags: true } },
];

function dataUrl(icon: string): string {
  const original = readFileSync(`node_modules/lucide-static/icons/${icon}.svg`, 'utf8');
  const source = optimize(original, { floatPrecision: 1, multipass: true, plugins: SHORTENING }).data;
  const shapes = [...source.matchAll(/<(?:path|circle|rect|line|polyline|polygon|ellipse)\b[^>]*>/g)].join('');
  const fill = icon === 'folder' ? "fill-opacity='.25'" : "fill='none'";
  // The colour does not matter, because the theme uses each icon only as a mask.
  const stroke = "stroke='red' stroke-width='1.8' stroke-linecap='round' stroke-linejoin='round'";
  const svg = `<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 24 24' ${fill} ${stroke}>${shapes}</svg>`;
  const compact = svg.replaceAll('"', "'").replace(/\s+/g, ' ').replaceAll(' />', '/>');
  return `data:image/svg+xml,${compact.replace(/[#%]/g, encodeURIComponent)}`;
}

/** Writes one rule for each icon, with all the selectors that use it. */
function stylesFor(icons: Record<string, string>): string {
  const selectorsByIcon = new Map<string, string[]>();
  for (const [selector, icon] of Object.entries(icons))
    selectorsByIcon.set(icon, [...(selectorsByIcon.get(icon) ?? []), selector]);
  const rules = [...selectorsByIcon].map(
    ([icon, selectors]) => `${selectors.join(', ')} { --icon: url("${dataUrl(icon)}"); }\n`,
  );
  return `/* Icons: Lucide, ISC licence. Written by "npm run generate". */\n${rules.join('')}`;
}
