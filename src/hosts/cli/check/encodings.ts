import { analyse } from 'chardet';
import { isUtf8 as isValidUtf8 } from 'node:buffer';
import { readdirSync } from 'node:fs';
import type { Settings } from '../../../config/settings/table';
import { canRead, readStart, tryStat } from '../../../platform/disk/tracked';
import { fromBytes } from '../../../platform/text/encoding/bytes';
import { decoderFor, encodingFor } from '../../../platform/text/encoding/decoders';
import { compileGlobAnyCase } from '../../../platform/text/matching/glob';
import { withSlash } from '../../../platform/text/parsing/paths';
import type { Problem } from './problems';

const SAMPLE_SIZE = 64 * 1024;
/** Of a hundred. Short samples of Western text reach some 30 for other encodings. */
const SURE = 40;

/** A hint if the bytes are no UTF-8, and clearly more like another encoding than the one in force. */
function hintFor(what: string, bytes: Buffer, encoding: string): Problem[] {
  if (isValidUtf8(bytes) || bytes.includes(0)) return [];
  const guesses = analyse(bytes).map(({ name, confidence }) => ({ name: encodingFor(name), confidence }));
  const best = guesses.find(({ name }) => name !== undefined);
  if (!best?.name || best.confidence < SURE) return [];
  const isAlike = (name: string | undefined): boolean =>
    name !== undefined && decoderFor(name)(bytes) === decoderFor(encoding)(bytes);
  if (guesses.some(({ name, confidence }) => confidence >= best.confidence - 5 && isAlike(name))) return [];
  return [
    { message: `${what} like ${best.name}, not ${encoding}; if so, set $autols_encoding ${best.name}`, isHint: true },
  ];
}

export function checkEncodingOfFile(path: string, { encoding }: Settings): Problem[] {
  const isReadable = tryStat(path)?.isFile() === true && canRead(path, 'read');
  return isReadable ? hintFor(`${path} looks`, readStart(path, SAMPLE_SIZE), encoding) : [];
}

/** Of its names, and of the texts in it that a page shows. */
export function checkEncodingsIn(directory: string, settings: Settings): Problem[] {
  if (!canRead(directory, 'list')) return [];
  const names = readdirSync(directory, { encoding: 'buffer' });
  const strange = names.filter((name) => !isValidUtf8(name)).flatMap((name) => [name, Buffer.from(' ')]);
  const { header, readme, footer, rules, descriptionFile } = settings;
  const shown = [...header, ...readme, ...footer, rules || 'RULES', descriptionFile].map(compileGlobAnyCase);
  const texts = names
    .map(fromBytes)
    .filter((name) => !/\.(?:nfo|diz)$/i.test(name) && shown.some((matches) => matches(name)));
  return [
    ...hintFor(`names in ${directory} look`, Buffer.concat(strange).subarray(0, SAMPLE_SIZE), settings.encoding),
    ...texts.flatMap((name) => checkEncodingOfFile(withSlash(directory) + name, settings)),
  ];
}
