// Turns the name of an anchor into the id that it has in the page. The viewer's script imports this file too, so it
// uses none of the server's helpers.

/** Starts every id in a document, so that it cannot collide with an id of the page or a global of its script. */
export const ANCHOR_PREFIX = 'doc-';

/**
 * Returns the id for an anchor that a document defines or links to. GitHub puts "user-content-" before ids, and some
 * READMEs link to that form, so our prefix replaces it.
 */
export function idOfAnchor(name: string): string {
  return ANCHOR_PREFIX + toLowerCase(name.replace(/^user-content-/, ''));
}

/**
 * The engines differ in two letters: the built-in one drops the dot of "İ", and QuickJS makes a final "Σ" into "ς".
 * Both sigmas become "σ" here, so that a link may have either.
 */
export function toLowerCase(text: string): string {
  return text.split('\u0130').join('i\u0307').toLowerCase().split('ς').join('σ');
}
