// Two faults of njs 0.7.9, both gone in 0.8.9. Libraries run into them too, so they are mended where every
// match passes. The built-in engine gives each request its own prototypes.
//
// 1. A failed `exec` or `test` keeps 20 KB until the request ends: 2 GB for one pattern over 100,000 names.
//    `search` does not, so it goes first.
// 2. A character of a non-ASCII string is found through a table with an entry for every 32nd. A global search
//    that reaches the very end of a text of such a length reads past the table, and throws or loops for ever.

/** Looking ahead copies the rest of the text, which is only cheaper than the leak while that is short. */
const LONGEST_LOOK_AHEAD = 512;

export function patchRegExp(): void {
  const { prototype } = RegExp;
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with its `this` below
  const { exec } = prototype;

  prototype.exec = function (this: RegExp, subject: unknown): RegExpExecArray | null {
    const text = String(subject);
    // `split` tries a sticky copy of its pattern at each place in turn.
    const from = this.global || this.sticky ? this.lastIndex : 0;
    const left = text.length - from;
    // Cutting the text would blind a look-behind, but no such pattern in the bundle starts with one.
    const canLookAhead = left <= LONGEST_LOOK_AHEAD || this.sticky;
    const isHopeless =
      from === 0
        ? text.search(this) < 0
        : left <= 0 || (canLookAhead && text.slice(from, from + LONGEST_LOOK_AHEAD).search(this) < 0);
    if (!isHopeless) return exec.call(this, text);
    this.lastIndex = 0;
    return null;
  };

  prototype.test = function (this: RegExp, subject: unknown): boolean {
    // Libraries pass numbers too.
    const text = typeof subject === 'string' ? subject : String(subject);
    return this.global ? this.exec(text) !== null : text.search(this) >= 0;
  };
}
