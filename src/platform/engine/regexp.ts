// Works around two bugs in the regular expressions of njs 0.7.9, both of which are gone in 0.8.9. Libraries run into
// them too, so the fix replaces `exec` and `test` on RegExp.prototype. That affects no other script, because the
// built-in engine gives each request its own prototypes.
//
// 1. A failed `exec` or `test` keeps 20 KB until the request ends: 2 GB for one pattern over 100,000 names.
//    `search` does not leak, so it is asked first whether there is a match at all.
// 2. The engine finds a character of a non-ASCII string through a table with an entry for every 32nd character. If the
//    length of the text is a multiple of 32, a global search that reaches its very end reads past the table, and
//    throws or loops for ever. So no search is started at the end of a text.

/**
 * Searching from the middle of a text takes a copy of the rest, which is cheaper than the leak only up to this length.
 */
const LONGEST_LOOK_AHEAD = 512;

export function patchRegExp(): void {
  const { prototype } = RegExp;
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with its `this` below
  const { exec } = prototype;

  prototype.exec = function (this: RegExp, subject: unknown): RegExpExecArray | null {
    const text = String(subject);
    // The sticky flag occurs because `split` tries a sticky copy of its pattern at each position in turn.
    const from = this.global || this.sticky ? this.lastIndex : 0;
    const remaining = text.length - from;
    // A look-behind could not see the text that is cut off, but no global or sticky pattern in the bundle starts with
    // one.
    const canLookAhead = remaining <= LONGEST_LOOK_AHEAD || this.sticky;
    const cannotMatch =
      from === 0
        ? text.search(this) < 0
        : remaining <= 0 || (canLookAhead && text.slice(from, from + LONGEST_LOOK_AHEAD).search(this) < 0);
    if (!cannotMatch) return exec.call(this, text);
    this.lastIndex = 0;
    return null;
  };

  prototype.test = function (this: RegExp, subject: unknown): boolean {
    // Libraries pass numbers too.
    const text = typeof subject === 'string' ? subject : String(subject);
    return this.global ? this.exec(text) !== null : text.search(this) >= 0;
  };
}
