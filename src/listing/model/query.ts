import { COMMANDS, COMMANDS_FOR_ONE_FILE, type Command } from '../../config/settings/choices';
import { parseOrder, type SortKey } from '../../config/settings/orders';
import { dictionary, lookUp, type Dictionary } from '../../platform/engine/arrays';
import { replaceAll } from '../../platform/engine/strings';
import { publicError } from '../../platform/errors';
import { readableName } from '../../platform/text/encoding/legacy';
import { percentDecode } from '../../platform/text/http/urls';
import { knownArguments } from './arguments';

const MAX_TEXT_LENGTH = 255;

/** What a visitor asked for, whichever server's spelling the link was made in. */
export interface Query {
  sortKey?: SortKey;
  isDescending?: boolean;
  /** Apache's `V`. */
  isNatural?: boolean;
  /** Apache's `F=0`. */
  isBare: boolean;
  text: string;
  /** `search=off`: the text only filters this directory. */
  isShallow: boolean;
  glob: string;
  /** Each `name`, still encoded, and `pick`: the entries that were ticked. */
  names: string[];
  pick: string;
  offset: number;
  limit?: number;
  format?: string;
  callback: string;
  /** The name of a file that the template defers. */
  part?: string;
  command?: { name: Command; value: string };
}

const COLUMN_LETTERS: Record<string, SortKey> = { N: 'name', M: 'date', S: 'size', T: 'type', D: 'description' };
const CADDY_KEYS: Record<string, SortKey> = { time: 'date', namedirfirst: 'name' };
const DIRECTIONS: Record<string, boolean> = { A: false, D: true, asc: false, desc: true };

export function hasFilter({ text, glob }: Query): boolean {
  return text !== '' || glob !== '';
}

/** Apache's `C` for an order; empty if it has none. */
export function letterOf(key: SortKey): string {
  return Object.keys(COLUMN_LETTERS).find((letter) => COLUMN_LETTERS[letter] === key) ?? '';
}

export function parseQuery(args: string): Query {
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
