// Parses the language files in templates/languages/ during the build, so that the bundle holds only the results.
import fs from 'fs';
import { decodeText } from '../../platform/text/encoding/decode';
import { parsePhrases } from './phrases';

const DIRECTORY = 'templates/languages/';

const phrases: Record<string, string> = {};
for (const file of fs.readdirSync(DIRECTORY).sort())
  phrases[file.replace('.txt', '')] = parsePhrases(decodeText(fs.readFileSync(DIRECTORY + file)), file);

/** Returns the table of phrases for each language code. It is a function so that the object is built only on demand. */
export const builtInPhrases = (): Record<string, string> => phrases;

export const ENGLISH = phrases.en;

/** The codes of the built-in languages, each with a space on both sides, so that `includes` can find a whole code. */
export const BUILT_IN_CODES = ` ${Object.keys(phrases).join(' ')} `;
