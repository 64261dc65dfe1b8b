import { nameToEmoji } from 'gemoji';
import { slug } from 'github-slugger';
import { classOf, lettersBeyondAscii } from '../../../platform/text/matching/character-classes';

/** A name and its emoji on each line. */
export const EMOJI = `\n${Object.entries(nameToEmoji)
  .map((entry) => entry.join(' '))
  .join('\n')}\n`;

/** For a character class: those beyond ASCII that GitHub keeps in the anchor of a heading. */
export const KEPT_IN_ANCHORS = classOf(lettersBeyondAscii().filter((letter) => slug(letter, true) !== ''));
