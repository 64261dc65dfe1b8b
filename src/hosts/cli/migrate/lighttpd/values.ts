// The values of lighttpd's options: texts, lists, and unknown values, such as those that come from the environment.
import { appError, type Position } from '../../../../platform/errors';
import type { Statement } from '../notes';

/** A variable that is added to itself doubles with each line, so there has to be a limit. */
const MAX_LENGTH = 100000;

/** A member of a list. `"a" => "b"` has a key. */
export interface Item {
  key?: string;
  value: Value;
}

/**
 * A text, a list, or a value that the files do not determine, for which `unknown` says why. A number is kept as text.
 */
export type Value = string | Item[] | { unknown: string };

/** An option with its value. Its `args` are the keys and texts at the top level of that value, in order. */
export interface Option extends Statement {
  value: Value;
}

export function optionOf(name: string, value: Value, position: Position): Option {
  const items: Item[] = Array.isArray(value) ? value : [{ value }];
  const args = items.flatMap((item) => [item.key, item.value]).filter((part) => typeof part === 'string');
  return { name, args, position, value };
}

/** Returns the result of `+` or `+=`, which join two texts or two lists. It is unknown if either side is. */
export function concatenate(left: Value, right: Value, position: Position): Value {
  if (isUnknown(left)) return left;
  if (isUnknown(right)) return right;
  if (left.length + right.length > MAX_LENGTH)
    throw appError(`a value has at most ${MAX_LENGTH} characters or items`, position);
  if (typeof left === 'string' && typeof right === 'string') return left + right;
  if (Array.isArray(left) && Array.isArray(right)) return [...left, ...right];
  throw appError('a text and a list cannot be added', position);
}

/** Whether two values are certainly the same, which they are not if a part of them is unknown. */
export function isSame(left: Value, right: Value): boolean {
  if (!Array.isArray(left) || !Array.isArray(right)) return typeof left === 'string' && left === right;
  return (
    left.length === right.length &&
    left.every(({ key, value }, index) => key === right[index].key && isSame(value, right[index].value))
  );
}

export function isUnknown(value: Value): value is { unknown: string } {
  return typeof value === 'object' && 'unknown' in value;
}

/** Returns the items of a list of texts without keys, or undefined for any other value. */
export function textsIn({ value }: Option): string[] | undefined {
  if (!Array.isArray(value)) return undefined;
  const texts = value.map((item) => (item.key === undefined ? item.value : undefined));
  return texts.every((text) => typeof text === 'string') ? texts : undefined;
}

/** Returns the keys and values of a list in which every item has a key, or undefined for any other value. */
export function entriesIn({ value }: { value: Value }): [string, Value][] | undefined {
  if (!Array.isArray(value) || value.some(({ key }) => key === undefined)) return undefined;
  return value.map((item) => [item.key ?? '', item.value]);
}

/** Returns why the value of an option cannot be used, for a note. */
export function whyUnusable({ value }: Option): string {
  const parts = Array.isArray(value) ? value.map((item) => item.value) : [value];
  return parts.find(isUnknown)?.unknown ?? 'its value is not understood';
}

/** Whether an option is certainly on. One that is absent or unknown is neither enabled nor disabled. */
export function isEnabled(option: Option | undefined): boolean {
  return typeof option?.value === 'string' && /^(?:enabled?|true|1)$/i.test(option.value);
}

export function isDisabled(option: Option | undefined): boolean {
  return typeof option?.value === 'string' && /^(?:disabled?|false|0|)$/i.test(option.value);
}
