// Parses the query string of a listing. The sort arguments of Apache and Caddy are understood too, so that old
// hyperlinks and bookmarks keep working after a move to autols.
import { COMMANDS, COMMANDS_FOR_ONE_FILE, type Command } from '../../config/settings/choices';
import { parseOrder, type SortKey } from '../../config/settings/orders';
import { dictionary, lookUp, type Dictionary } from '../../platform/engine/arrays';
import { replaceAll } from '../../platform/engine/strings';
import { publicError } from '../../platform/errors';
import { readableName } from '../../platform/text/encoding/legacy';
import { percentDecode } from '../../platform/text/http/urls';
import { knownArguments } from './arguments';

/** The most characters in a text argument, after decoding. */
export const MAX_TEXT_LENGTH = 255;

/** What the visitor asked for. An optional field is undefined if the query does not mention it. */
export interface Query {
  /** The order from `sort`, or from Apache's `C`. */
  sortKey?: SortKey;
  /** The direction from `order`, from Apache's `O`, or from the `_desc` ending of `sort`. */
  isDescending?: boolean;
  /** Whether numbers in names are compared by value. It comes from Apache's `V=1` or `V=0`. */
  isNatural?: boolean;
  /** Whether Apache's `F=0` asks for a plain list of names instead of the template. */
  isBare: boolean;
  /** The words to filter or search by, from `q`. It is empty if there are none. */
  text: string;
  /** Whether `search=off` limits `text` to this directory, so that subdirectories are not searched. */
  isShallow: boolean;
  /** The glob that names must match, from Apache's `P`. It is empty if there is none. */
  glob: string;
  /** The entries that the visitor selected for an archive: the value of each `name` argument, still encoded. */
  names: string[];
  /** The value of `pick`, which is a shorter way to write a long selection. */
  pick: string;
  /** The time zone for the times in a zip. It has not been checked yet. */
  zone?: string;
  /** How many entries of the sorted listing come before this page. */
  offset: number;
  /** The page size that the visitor asks for. Zero means all entries. */
  limit?: number;
  /** The name of the output format. It has not been checked yet. */
  format?: string;
  /** The name of the JSONP callback, or an empty string. It has not been checked yet. */
  callback: string;
  /** The name of the deferred part of the template that is asked for instead of a listing. */
  part?: string;
  /** An argument, such as `archive=zip`, that a feature answers instead of a listing. */
  command?: { name: Command; value: string };
}

/** The values of Apache's `C` argument. */
const COLUMN_LETTERS: Record<string, SortKey> = { N: 'name', M: 'date', S: 'size', T: 'type', D: 'description' };
/** The values of Caddy's `sort` argument that differ from ours. */
const CADDY_KEYS: Record<string, SortKey> = { time: 'date', namedirfirst: 'name' };
/** Whether each value of Apache's `O` and of Caddy's `order` means descending. */
const DIRECTIONS: Record<string, boolean> = { A: false, D: true, asc: false, desc: true };

export function hasFilter({ text, glob }: Query): boolean {
  return text !== '' || glob !== '';
}

/** Returns the value of Apache's `C` argument for an order, or an empty string if there is none. */
export function apacheColumnLetter(key: SortKey): string {
  return Object.keys(COLUMN_LETTERS).find((letter) => COLUMN_LETTERS[letter] === key) ?? '';
}

/**
 * Parses nginx's `$args`. An argument with an empty value is ignored, and of a repeated one the last counts, except for
 * `name`. It throws a 400 error for a text that is too long or a number that is malformed.
 */
export function parseQuery(args: string): Query {
  if (args !== '') return parseArguments(args);
  return { isBare: false, text: '', isShallow: false, glob: '', names: [], pick: '', offset: 0, callback: '' };
}

function parseArguments(args: string): Query {
  const values = dictionary<string>();
  const names: string[] = [];
  for (const argument of knownArguments(args)) {
    const equals = argument.indexOf('=');
    if (argument.startsWith('name=')) names.push(argument.slice(equals + 1));
    else if (equals < argument.length - 1) values[argument.slice(0, equals)] = argument.slice(equals + 1);
  }
  const text = (name: string): string | undefined => {
    const value = values[name];
    if (value === undefined) return undefined;
    const decoded = readableName(percentDecode(name === 'q' ? replaceAll(value, '+', ' ') : value));
    if (decoded.length <= MAX_TEXT_LENGTH) return decoded;
    throw publicError(400, `The "${name}" argument is limited to ${MAX_TEXT_LENGTH} characters.`);
  };
  const count = (name: string): number | undefined => {
    const value = values[name];
    if (value === undefined) return undefined;
    if (/^\d{1,9}$/.test(value)) return Number(value);
    throw publicError(400, `The "${name}" argument must be a whole number of up to nine digits.`);
  };
  const valueOf = (name: Command): string => {
    const checked = text(name) ?? '';
    // A file name must keep its exact bytes to be found on the disk, so it is not made readable.
    return COMMANDS_FOR_ONE_FILE.includes(name) ? percentDecode(values[name] ?? '') : checked;
  };
  const { sortKey, isDescending } = parseSorting(values);
  const command = COMMANDS.find((name) => values[name] !== undefined);
  return {
    sortKey,
    isDescending,
    isNatural: values.V === '1' ? true : values.V === '0' ? false : undefined,
    isBare: values.F === '0',
    text: (text('q') ?? '').trim(),
    isShallow: values.search === 'off',
    glob: text('P') ?? '',
    names,
    pick: values.pick ?? '',
    zone: values.zone,
    offset: count('offset') ?? 0,
    limit: count('limit'),
    format: text('format'),
    callback: values.callback ?? '',
    part: text('part'),
    command: command && { name: command, value: valueOf(command) },
  };
}

function parseSorting(values: Dictionary<string>): Pick<Query, 'sortKey' | 'isDescending'> {
  const { sort = '', C: column = '' } = values;
  const ours = parseOrder(sort);
  // Apache 1.3 wrote `?M=D` for what is now `?C=M&O=D`.
  const oldColumn = ['N', 'M', 'S', 'D'].find((letter) => values[letter] === 'A' || values[letter] === 'D') ?? '';
  const direction = values.order ?? values.O ?? values[oldColumn] ?? '';
  return {
    sortKey: ours?.key ?? lookUp(CADDY_KEYS, sort) ?? lookUp(COLUMN_LETTERS, column || oldColumn),
    isDescending: lookUp(DIRECTIONS, direction) ?? ours?.isDescending,
  };
}
