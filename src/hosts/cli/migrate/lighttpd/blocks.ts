// A lighttpd configuration as a list of blocks, and which of them decide an option.
import { given, type Test } from './conditions';
import type { Option } from './values';

/** Its options apply to a request that passes all its tests, unless a later block that applies sets them too. */
export interface Block {
  tests: Test[];
  options: Map<string, Option>;
}

/** An option, with the tests of its block. */
export interface Choice {
  tests: Test[];
  option: Option;
}

/** The blocks that may apply where all the `facts` hold, each with only the tests that are still open. */
export function under(blocks: Block[], facts: Test[]): Block[] {
  const decide = given(facts);
  return blocks
    .filter(({ tests }) => !tests.some((test) => decide(test) === false))
    .map(({ tests, options }) => ({ tests: tests.filter((test) => decide(test) === undefined), options }));
}

/** The values that an option may have, from the weakest on. Only the first can be without tests. */
export function choicesOf(blocks: Block[], name: string): Choice[] {
  const choices = blocks.flatMap(({ tests, options }) => {
    const option = options.get(name);
    return option ? [{ tests, option }] : [];
  });
  const lastCertain = choices.findLastIndex(({ tests }) => tests.length === 0);
  return choices.slice(Math.max(lastCertain, 0));
}

/** The value of an option where none of the open tests holds. */
export function usualOption(blocks: Block[], name: string): Option | undefined {
  return blocks.findLast(({ tests, options }) => tests.length === 0 && options.has(name))?.options.get(name);
}

export function optionNames(blocks: Block[]): string[] {
  return [...new Set(blocks.flatMap(({ options }) => [...options.keys()]))];
}
