import type { EscapeContext } from '../escaping';

/** Follows a template's literal text as the program that reads the result would. */
export interface Tracker {
  feed(text: string): void;
  /** Where a variable would stand now, given the literal text that follows it. Steps over that variable. */
  place(following: string): EscapeContext;
  /** The same in words. Spots that share a description are alike for what comes after them. */
  describe(): string;
}
