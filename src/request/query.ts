import { dictionary, lookUp, type Dictionary } from '../engine/arrays';
import { replaceAll } from '../engine/strings';
import { refusal } from '../fault';
import { parseOrder, type SortKey } from '../order/keys';
import { fromBytes, readable, toBytes } from '../text/bytes';
import { encodeComponent } from '../text/escape';
import { knownArguments, type Request } from './request';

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
  glob: string;
  offset: number;
  limit?: number;
  format?: string;
  callback: string;
  archive?: string;
  latest?: string;
}

const COLUMN_LETTERS: Record<string, SortKey> = { N: 'name', M: 'date', S: 'size', T: 'type', D: 'description' };
const CADDY_KEYS: Record<string, SortKey> = { time: 'date', namedirfirst: 'name' };
const DIRECTIONS: Record<string, boolean> = { A: false, D: true, asc: false, desc: true };

export function parseQuery(args: string): Query {
  const values = dictionary<string>();
  for (const argument of knownArguments(args)) {
    const equals = argument.indexOf('=');
    if (equals < argument.length - 1) values[argument.slice(0, equals)] = argument.slice(equals + 1);
  }
  const text = (name: string): string | undefined => {
    const value = values[name];
    if (value === undefined) return undefined;
    const decoded = readable(percentDecode(name === 'q' ? replaceAll(value, '+', ' ') : value));
    if (decoded.length <= MAX_TEXT_LENGTH) return decoded;
    throw refusal(400, `The "${name}" argument is limited to ${MAX_TEXT_LENGTH} characters.`);
  };
  const count = (name: string): number | undefined => {
    const value = values[name];
    if (value === undefined) return undefined;
    if (/^\d{1,9}$/.test(value)) return Number(value);
    throw refusal(400, `The "${name}" argument must be a whole number of up to nine digits.`);
  };
  const { sortKey, isDescending } = parseSorting(values);
  return {
    sortKey,
    isDescending,
    isNatural: values.V === '1' ? true : values.V === '0' ? false : undefined,
    isBare: values.F === '0',
    text: (text('q') ?? '').trim(),
    glob: text('P') ?? '',
    offset: count('offset') ?? 0,
    limit: count('limit'),
    format: text('format'),
    callback: values.callback ?? '',
    archive: text('archive'),
    latest: text('latest'),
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

/** The query with its `?`, fit for a header or a redirect. */
export function queryOf({ args }: Pick<Request, 'args'>): string {
  return args === '' ? '' : `?${args.replace(/[^!-~]+|[#"<>]/g, encodeComponent)}`;
}

/** Never fails: a stray `%` stays, and so do bytes that are not UTF-8. */
export function percentDecode(text: string): string {
  const bytes = toBytes(text);
  const decoded: number[] = [];
  for (let at = 0; at < bytes.length; at++) {
    const digits = bytes[at] === 0x25 ? String.fromCharCode(bytes[at + 1], bytes[at + 2]) : '';
    const isEscape = digits !== '' && /^[0-9a-fA-F]{2}$/.test(digits) && digits !== '00';
    decoded.push(isEscape ? parseInt(digits, 16) : bytes[at]);
    if (isEscape) at += 2;
  }
  return fromBytes(Buffer.from(decoded));
}
