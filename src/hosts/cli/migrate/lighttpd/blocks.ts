// A parsed lighttpd configuration is a flat list of blocks. These functions work out which blocks can apply to a group
// of requests, and which values an option can then have.
import { deciderAssuming, type Test } from './conditions';
import type { Option } from './values';

/** A block's options apply to a request that passes all its tests, unless a later block that applies sets them too. */
export interface Block {
  tests: Test[];
  options: Map<string, Option>;
}

/** One value that an option can have, with the tests of the block that sets it. */
export interface Choice {
  tests: Test[];
  option: Option;
}

/**
 * Returns the blocks that may apply where all the `assumed` tests hold, each with only the tests that are still open.
 */
export function blocksAssuming(blocks: Block[], assumed: Test[]): Block[] {
  const decide = deciderAssuming(assumed);
  return blocks
    .filter(({ tests }) => !tests.some((test) => decide(test) === false))
    .map(({ tests, options }) => ({ tests: tests.filter((test) => decide(test) === undefined), options }));
}

/**
 * Returns the values that an option can have, where a later one overrides an earlier one if its tests hold. Values that
 * are always overridden are left out, so only the first can be without tests.
 */
export function choicesOf(blocks: Block[], name: string): Choice[] {
  const choices = blocks.flatMap(({ tests, options }) => {
    const option = options.get(name);
    return option ? [{ tests, option }] : [];
  });
  const lastCertain = choices.findLastIndex(({ tests }) => tests.length === 0);
  return choices.slice(Math.max(lastCertain, 0));
}

/**
 * Returns the value that an option has in the blocks without tests, which holds wherever no other block overrides it.
 */
export function unconditionalOption(blocks: Block[], name: string): Option | undefined {
  return blocks.findLast(({ tests, options }) => tests.length === 0 && options.has(name))?.options.get(name);
}

/** Returns the name of every option that any of the blocks sets. */
export function optionNames(blocks: Block[]): string[] {
  return [...new Set(blocks.flatMap(({ options }) => [...options.keys()]))];
}
