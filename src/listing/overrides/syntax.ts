// The lines of a `.autols` file. This is a stored format: docs/directories.md describes it.
import { replaceAll } from '../../platform/engine/strings';
import { ANY_SPACE } from '../../platform/text/encoding/decode';

export const OVERRIDES_FILE = '.autols';
export const MAX_OVERRIDES_SIZE = 64 * 1024;
export const MAX_VALUE_LENGTH = 1000;
/** Each is tried on every entry below. */
export const MAX_PATTERNS = 200;

/** Its lines add up. Of any other setting, the last one counts. */
export function isCumulative(name: string): name is 'hide' | 'descriptions' | 'icons' {
  return name === 'hide' || name === 'descriptions' || name === 'icons';
}

export interface Line {
  name: string;
  value: string;
}

/** Undefined for an empty line or a comment. A line that was copied from nginx's configuration is understood too. */
export function parseLine(written: string): Line | undefined {
  let text = written.trim();
  if (text === '' || text[0] === '#') return undefined;
  if (text.search(/^set\s+\$/i) === 0) text = unquotedAfterName(text.slice(text.indexOf('$')).replace(/;$/, ''));
  const end = `${replaceAll(replaceAll(text, '=', ' '), ':', ' ')} `.search(ANY_SPACE);
  const name = replaceAll(text.slice(0, end).toLowerCase(), '-', '_').replace(/^\$?autols_/, '');
  const rest = text.slice(end).trim();
  return {
    name,
    value: rest.search(/^[=:]/) === 0 && (rest === text.slice(end) || rest[1] === ' ') ? rest.slice(1).trim() : rest,
  };
}

function unquotedAfterName(text: string): string {
  const end = `${text} `.search(ANY_SPACE);
  return `${text.slice(0, end)} ${unquoted(text.slice(end).trim())}`;
}

export function unquoted(value: string): string {
  const [mark] = value.slice(0, 1).split('');
  return (mark === '"' || mark === "'") && value.indexOf(mark, 1) === value.length - 1 ? value.slice(1, -1) : value;
}
