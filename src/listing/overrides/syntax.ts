// The syntax of a line in a `.autols` file, and the limits on one file. Users keep these files, so whatever parses
// today must keep its meaning. docs/directories.md describes the format.
import { replaceAll } from '../../platform/engine/strings';
import { ANY_SPACE } from '../../platform/text/encoding/decode';

export const OVERRIDES_FILE = '.autols';
export const MAX_OVERRIDES_SIZE = 64 * 1024;
export const MAX_VALUE_LENGTH = 1000;
/** The most patterns for one setting in one file. Each is tried on every entry in and below the directory. */
export const MAX_PATTERNS = 200;

/** Whether several lines for this setting add up. For any other setting, the last line counts. */
export function isCumulative(name: string): name is 'hide' | 'descriptions' | 'icons' {
  return name === 'hide' || name === 'descriptions' || name === 'icons';
}

export interface Line {
  /** The setting's name in lower case, with underscores and without an `autols_` prefix. It may be unknown. */
  name: string;
  /** The rest of the line, trimmed and not yet parsed. */
  value: string;
}

/**
 * Splits a line into name and value, or returns undefined for an empty line or a comment. It accepts `name value`,
 * `name = value`, `name: value`, and `set $autols_name value;` as copied from nginx's configuration.
 */
export function parseLine(written: string): Line | undefined {
  let text = written.trim();
  if (text === '' || text[0] === '#') return undefined;
  if (text.search(/^set\s+\$/i) === 0) text = unquotedAfterName(text.slice(text.indexOf('$')).replace(/;$/, ''));
  const end = `${replaceAll(replaceAll(text, '=', ' '), ':', ' ')} `.search(ANY_SPACE);
  const name = replaceAll(text.slice(0, end).toLowerCase(), '-', '_').replace(/^\$?autols_/, '');
  const rest = text.slice(end).trim();
  return {
    name,
    // A leading `=` or `:` is a separator if it touches the name or a space follows it. Otherwise it is in the value.
    value: rest.search(/^[=:]/) === 0 && (rest === text.slice(end) || rest[1] === ' ') ? rest.slice(1).trim() : rest,
  };
}

/** Removes the quotes around the value in `name "value"`. */
function unquotedAfterName(text: string): string {
  const end = `${text} `.search(ANY_SPACE);
  return `${text.slice(0, end)} ${unquoted(text.slice(end).trim())}`;
}

/** Removes a pair of quotes that encloses the whole value. A value such as `"a" "b"` is left as it is. */
export function unquoted(value: string): string {
  const [quote] = value.slice(0, 1).split('');
  return (quote === '"' || quote === "'") && value.indexOf(quote, 1) === value.length - 1 ? value.slice(1, -1) : value;
}
