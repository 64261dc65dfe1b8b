// Tables for rendering Markdown. This is a baked module: it runs at build time and only its values are bundled, so the
// two libraries need not run on njs.
import { nameToEmoji } from 'gemoji';
import { slug } from 'github-slugger';
import { classOf, charactersBeyondAscii } from '../../../platform/text/matching/character-classes';

/** Each line has a name, a space and its emoji. `lineAfter` looks names up in this string. */
export const EMOJI = `\n${Object.entries(nameToEmoji)
  .map((entry) => entry.join(' '))
  .join('\n')}\n`;

/** The content of a character class: the characters beyond ASCII that GitHub keeps in the anchor of a heading. */
export const KEPT_IN_ANCHORS = classOf(charactersBeyondAscii().filter((letter) => slug(letter, true) !== ''));
