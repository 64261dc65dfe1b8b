// Reads the Accept-Language header, for `$autols_language auto`.
import { BUILT_IN_CODES } from './built-in.baked';

const MAX_RANGES = 16;

/**
 * Returns the language codes of the header, joined by commas, with the most wanted first. The list is cut after the
 * first code that a built-in language covers. Later codes could not change the choice, and without them most visitors
 * share a few cached pages.
 */
export function acceptedLanguages(header: string): string {
  const ranges = header
    .toLowerCase()
    .split(',', MAX_RANGES)
    .map((range, index) => {
      const [code, weight = 'q=1'] = range.split(';');
      // The tiny subtraction keeps codes of equal weight in the order of the header.
      return { code: code.trim(), rank: Number(weight.trim().slice(2)) - index / 1e6 };
    })
    .filter(({ code, rank }) => rank > 0 && /^[a-z]{2,3}(?:-[a-z0-9]{1,8}){0,3}$/.test(code));
  const codes = ranges.sort((a, b) => b.rank - a.rank).map(({ code }) => code);
  const last = codes.findIndex((code) => BUILT_IN_CODES.includes(` ${code.split('-')[0]} `));
  return (last < 0 ? codes : codes.slice(0, last + 1)).join();
}
