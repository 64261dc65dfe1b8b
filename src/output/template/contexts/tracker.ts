// The interface of the trackers, which find the escape context of each variable in a template.
//
// A file name needs different escaping between tags, in an `href`, and in a string of a script. So when a template is
// loaded, load.ts feeds its literal text, in order, to a tracker: a small lexer that keeps the state in which a browser
// or another reader of the output would be at that point. At each variable, the tracker turns its state into an escape
// context, which is the list of escapings to apply, innermost first. In `<a onclick="f('NAME')">` it is `['string',
// 'quoted']`: escape for a JavaScript string, then for a quoted attribute. The context is stored on the variable's
// node, and escaping.ts applies it during rendering.
//
// The literal text is enough to know the state, because an escaped value cannot end the context that it is in, and
// because load.ts refuses a loop or a condition that ends in another state than it began in. Operator variables are not
// escaped, and are trusted to leave the state as it was.
//
// documents.ts chooses the tracker for a type of document. The HTML tracker hands scripts and styles to their own.
import type { EscapeContext } from '../escaping';

/** Follows the literal text of a template as the program that reads the output would. */
export interface Tracker {
  /** Advances the state over literal text. */
  feed(text: string): void;
  /**
   * Returns the escape context of a variable at the current position, and advances the state over that variable.
   * `following` is the literal text right after it.
   */
  feedVariable(following: string): EscapeContext;
  /**
   * Describes the state in words, such as "a comment". The description is used in error messages, and also to compare
   * states: two states with the same description count as equal for the text that follows.
   */
  describe(): string;
}
