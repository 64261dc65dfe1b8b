// Each file that a build writes ends in a stamp, by which a later build knows its own files without any state. One
// that was edited or renamed is the user's. docs/cli.md describes both versions.
import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { nativePath } from '../../../platform/disk/untracked';
import { canRead, tryLstat } from '../../../platform/disk/tracked';
import { toBytes } from '../../../platform/text/encoding/bytes';
import { baseName, extensionOf } from '../../../platform/text/parsing/paths';

const LONGEST_STAMP = 120;
const STAMP = /\n(?:<!-- autols build ([0-9a-f ]{8,26}) -->|# autols build ([0-9a-f ]{8,26})|([ \t]{96}|[ \t]{32}))\n$/;

/** Where a file was written: both are short digests. */
export interface Origin {
  /** Of the way from the top of the site to its source. */
  source: string;
  /** Of the file's directory in the site. */
  place: string;
}

export interface Stamped {
  body: string;
  /** The first version of the stamp has none, and does not vouch for the file's name. */
  origin?: Origin;
}

export function shortDigest(content: Buffer): string {
  return createHash('md5').update(content).digest('hex').slice(0, 8);
}

/** Git may have changed the line ends since. */
const withUnixLines = (content: Buffer): string => content.toString('latin1').replaceAll('\r\n', '\n');

function checksumOf(name: string, body: string): string {
  return shortDigest(Buffer.concat([toBytes(name), Buffer.from(body, 'latin1')]));
}

export function stamped(path: string, content: Buffer, { source, place }: Origin): Buffer {
  const fields = [checksumOf(baseName(path), withUnixLines(content)), source, place];
  // JSON has no comments, so there the stamp is spelt in white space.
  const bits = fields.map((field) => parseInt(field, 16).toString(2).padStart(32, '0')).join('');
  const spellings: Record<string, string | undefined> = {
    txt: `# autols build ${fields.join(' ')}`,
    m3u: `# autols build ${fields.join(' ')}`,
    json: bits.replaceAll('0', ' ').replaceAll('1', '\t'),
  };
  const stamp = spellings[extensionOf(path)] ?? `<!-- autols build ${fields.join(' ')} -->`;
  return Buffer.concat([content, Buffer.from(`\n${stamp}\n`)]);
}

/** Whether a build could have written a file of this name. */
export function mayBeOwn(name: string): boolean {
  return /\.(?:html?|json|atom|m3u)$|^(?:robots\.txt|sitemap\.xml)$/i.test(name);
}

/** Undefined unless the file is just as a build wrote it. */
export function readStamped(path: string): Stamped | undefined {
  if (!tryLstat(path)?.isFile() || !canRead(path, 'read') || !STAMP.test(tailOf(path))) return undefined;
  const text = withUnixLines(readFileSync(nativePath(path)));
  const found = STAMP.exec(text);
  if (!found) return undefined;
  const body = text.slice(0, found.index);
  const fields = (found.at(1) ?? found.at(2))?.split(' ') ?? fieldsOfBits(found[3]);
  const [checksum, source, place] = fields;
  if (fields.length === 1) return checksum === checksumOf('', body) ? { body } : undefined;
  return checksum === checksumOf(baseName(path), body) ? { body, origin: { source, place } } : undefined;
}

function fieldsOfBits(spelt: string): string[] {
  const translations = spelt.replaceAll(' ', '0').replaceAll('\t', '1').match(/.{32}/g) ?? [];
  return translations.map((word) => parseInt(word, 2).toString(16).padStart(8, '0'));
}

function tailOf(path: string): string {
  const descriptor = openSync(nativePath(path), 'r');
  try {
    const tail = Buffer.alloc(LONGEST_STAMP);
    const count = readSync(descriptor, tail, 0, tail.length, Math.max(0, fstatSync(descriptor).size - tail.length));
    return withUnixLines(tail.subarray(0, count));
  } finally {
    closeSync(descriptor);
  }
}
