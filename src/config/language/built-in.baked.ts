import fs from 'fs';
import { decodeText } from '../../platform/text/encoding/decode';
import { parsePhrases } from './phrases';

const DIRECTORY = 'templates/languages/';

const phrases: Record<string, string> = {};
for (const file of fs.readdirSync(DIRECTORY).sort())
  phrases[file.replace('.txt', '')] = parsePhrases(decodeText(fs.readFileSync(DIRECTORY + file)), file);

export const builtInPhrases = (): Record<string, string> => phrases;

export const ENGLISH = phrases.en;

/** Each between spaces. */
export const BUILT_IN_CODES = ` ${Object.keys(phrases).join(' ')} `;
