// Formats file sizes, in autols's own styles and in those of the listers that its themes imitate.
import { arrayOfLength } from '../../engine/arrays';

/** The values of `$autols_sizes`, which write 1,536 bytes as "1.5 KiB", "1.5 kB" and "1536". */
export const SIZE_STYLES = ['binary', 'decimal', 'exact'] as const;

/** These styles write sizes exactly as the lister of the same name does. */
export const BORROWED_SIZE_STYLES = ['autoindex', 'fancyindex', 'apache'] as const;

export type SizeStyle = (typeof SIZE_STYLES)[number] | (typeof BORROWED_SIZE_STYLES)[number];

const BINARY_UNITS = [' B', ' KiB', ' MiB', ' GiB', ' TiB', ' PiB', ' EiB'];
const DECIMAL_UNITS = [' B', ' kB', ' MB', ' GB', ' TB', ' PB', ' EB'];

/** Formats a column of sizes. An unknown size (NaN), such as that of a directory, comes out empty. */
export function formatSizes(sizes: number[], style: SizeStyle): string[] {
  if (style === 'exact') return exactSizes(sizes);
  if (style === 'autoindex') return sizes.map(likeAutoindex);
  if (style === 'fancyindex') return sizes.map(likeFancyindex);
  if (style === 'apache') return sizes.map(likeApache);
  return style === 'binary' ? sizesInUnits(sizes, 1024, BINARY_UNITS) : sizesInUnits(sizes, 1000, DECIMAL_UNITS);
}

function exactSizes(sizes: number[]): string[] {
  const texts = arrayOfLength<string>(sizes.length);
  for (let row = 0, count = sizes.length; row < count; row++) texts[row] = sizes[row] >= 0 ? `${sizes[row]}` : '';
  return texts;
}

/** Each of the `units` is `step` times the one before it. */
function sizesInUnits(sizes: number[], step: number, units: string[]): string[] {
  const texts = arrayOfLength<string>(sizes.length);
  const roundsUpToStep = step - 0.5;
  for (let row = 0, count = sizes.length; row < count; row++) {
    let amount = sizes[row];
    let unit = 0;
    for (; amount >= roundsUpToStep; unit++) amount /= step;
    if (!(amount >= 0)) texts[row] = '';
    else texts[row] = (unit > 0 && amount < 9.95 ? amount.toFixed(1) : Math.round(amount)) + units[unit];
  }
  return texts;
}

/** Formats one size in binary units, as messages do. */
export function formatSize(size: number): string {
  return formatSizes([size], 'binary')[0];
}

/** Writes a size as nginx does under `autoindex_exact_size off`. */
function likeAutoindex(size: number): string {
  if (size >= 2 ** 30) return `${Math.round(size / 2 ** 30)}G`;
  if (size >= 2 ** 20) return `${Math.round(size / 2 ** 20)}M`;
  if (size >= 10000) return `${Math.round(size / 2 ** 10)}K`;
  return size >= 0 ? String(size) : '';
}

/** Writes a size as the fancyindex module does under `fancyindex_exact_size off`. */
function likeFancyindex(size: number): string {
  let unit = 0;
  while (size >= 1024 ** (unit + 1)) unit++;
  if (unit === 0) return size >= 0 ? `${size} B` : '';
  return (Math.floor((size / 1024 ** unit) * 10 + 0.5) / 10).toFixed(1) + BINARY_UNITS[unit];
}

/** Writes a size as Apache does: at most three characters for the number, and then a letter or a space for the unit. */
function likeApache(size: number): string {
  if (!(size >= 973)) return size >= 0 ? `${size} ` : '';
  let unit = 1;
  while (size >= 973 * 1024 ** unit) unit++;
  const amount = Math.floor(size / 1024 ** (unit - 1)) / 1024;
  const digits = amount < 9 + 973 / 1024 ? (Math.round(amount * 10) / 10).toFixed(1) : String(Math.round(amount));
  return digits + ' KMGTPE'[unit];
}
