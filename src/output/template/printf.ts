// Implements the `Format` attribute of template variables: a subset of C's printf with exactly one conversion.
import { replaceAll } from '../../platform/engine/strings';
import { characters, isAscii } from '../../platform/text/encoding/bytes';

/** The largest width that any attribute accepts, so that a typing error cannot pad every row with megabytes. */
export const MAX_WIDTH = 10000;

/** A parsed format. `before` and `after` are the literal text around the conversion, with `%%` turned into "%". */
export interface Printf {
  before: string;
  /** The conversion as it was written, such as `%-24s`. `flags`, `width`, `precision` and `letter` are its parts. */
  conversion: string;
  after: string;
  flags: string;
  width: number;
  precision?: number;
  letter: string;
}

/** Throws unless the format has exactly one conversion. C's `l` and `ll` are accepted and ignored. */
export function parsePrintf(format: string): Printf {
  const found = /^((?:[^%]|%%)*)(%([-+ 0#]*)(\d*)(?:\.(\d*))?l{0,2}([sdiuxXf]))((?:[^%]|%%)*)$/.exec(format);
  if (!found) throw new Error('expected one conversion such as %24s, %d, %x or %.1f, and %% for a percent sign');
  const [, before, conversion, flags, width, , letter, after] = found;
  const precision = conversion.includes('.') ? Number(found[5]) : undefined;
  if (Number(width) > MAX_WIDTH || (precision ?? 0) > (letter === 'f' ? 20 : MAX_WIDTH)) {
    throw new Error(`widths are limited to ${MAX_WIDTH}, and decimals to 20`);
  }
  const literal = (text: string): string => replaceAll(text, '%%', '%');
  return { before: literal(before), conversion, after: literal(after), flags, width: Number(width), precision, letter };
}

/**
 * Formats each text. Widths count characters, not bytes. A value that is not a number, such as the empty size of a
 * directory, is only padded, as by `%s`.
 */
export function applyPrintf(printf: Printf, texts: string[]): string[] {
  const { before, after, width, precision, letter } = printf;
  let values = texts;
  if (letter !== 's')
    values = texts.map((text) => (/^-?\d+(?:\.\d+)?$/.test(text) ? formatNumber(printf, Number(text)) : text));
  else if (precision !== undefined) values = texts.map((text) => characters(text).slice(0, precision).join(''));

  const padsRight = printf.flags.includes('-');
  const allAscii = isAscii(values.join(''));
  const padded = values.map((text) => {
    // Padding goes by `length`, in which one character can count as several, so the width is raised by the difference.
    const length = allAscii ? width : width + text.length - characters(text).length;
    return padsRight ? text.padEnd(length) : text.padStart(length);
  });
  return before + after === '' ? padded : padded.map((text) => before + text + after);
}

function formatNumber({ flags, width, precision, letter }: Printf, value: number): string {
  const isHex = letter === 'x' || letter === 'X';
  const magnitude = Math.abs(value);
  const whole = Math.floor(magnitude).toString(isHex ? 16 : 10);
  const digits = letter === 'f' ? magnitude.toFixed(precision ?? 6) : whole.padStart(precision ?? 0, '0');
  const sign = value < 0 ? '-' : isHex ? '' : flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
  const prefix = isHex && flags.includes('#') && value !== 0 ? `${sign}0x` : sign;
  const fillsWithZeros = flags.includes('0') && !flags.includes('-') && (letter === 'f' || precision === undefined);
  const text = prefix + (fillsWithZeros ? digits.padStart(width - prefix.length, '0') : digits);
  return letter === 'X' ? text.toUpperCase() : text;
}
