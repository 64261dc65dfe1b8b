// The stamp by which `autols build` recognises its own files, without keeping a list of them anywhere. This is a stored
// format: sites built by earlier releases must still be recognised, so nothing about it may change.
//
// The stamp is the last line of each file. Version 2, which we write, has three fields, each the first eight hex digits
// of an MD5: a checksum of the file's name and content, and the two digests of `Origin`. A file that was edited or
// renamed no longer matches its checksum, and so counts as the user's. Version 1, which we only read, has a single
// field, a checksum of the content alone.
//
// In HTML and XML the line is `<!-- autols build FIELDS -->`, and in robots.txt and playlists `# autols build FIELDS`.
// JSON has no comments, so there each field is 32 characters of white space: a space for a 0 bit and a tab for a 1.
// ownership.ts draws the conclusions from a stamp, and docs/cli.md describes it for users.
import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { nativePath } from '../../../platform/disk/untracked';
import { canRead, tryLstat } from '../../../platform/disk/tracked';
import { toBytes } from '../../../platform/text/encoding/bytes';
import { baseName, extensionOf } from '../../../platform/text/parsing/paths';

/** How many bytes at the end of a file are enough to hold any stamp. */
const LONGEST_STAMP = 120;
const STAMP = /\n(?:<!-- autols build ([0-9a-f ]{8,26}) -->|# autols build ([0-9a-f ]{8,26})|([ \t]{96}|[ \t]{32}))\n$/;

/** Says for which site, and where in it, a file was written. */
export interface Origin {
  /** The short digest of the relative path from the top of the site to its source. */
  source: string;
  /** The short digest of the file's directory in the site. */
  directoryDigest: string;
}

export interface StampedFile {
  /** The content before the stamp, one character per byte, with Unix line ends. */
  body: string;
  /** A version 1 stamp has no origin, and its checksum does not cover the file's name. */
  origin?: Origin;
}

export function shortDigest(content: Buffer): string {
  return createHash('md5').update(content).digest('hex').slice(0, 8);
}

/** Checksums are taken with Unix line ends, because Git may convert those of a site that is checked in. */
const withUnixLines = (content: Buffer): string => content.toString('latin1').replaceAll('\r\n', '\n');

function checksumOf(name: string, body: string): string {
  return shortDigest(Buffer.concat([toBytes(name), Buffer.from(body, 'latin1')]));
}

export function appendStamp(path: string, content: Buffer, { source, directoryDigest }: Origin): Buffer {
  const fields = [checksumOf(baseName(path), withUnixLines(content)), source, directoryDigest];
  // JSON has no comments, so there the stamp is written as white space.
  const bits = fields.map((field) => parseInt(field, 16).toString(2).padStart(32, '0')).join('');
  const stampByExtension: Record<string, string | undefined> = {
    txt: `# autols build ${fields.join(' ')}`,
    m3u: `# autols build ${fields.join(' ')}`,
    json: bits.replaceAll('0', ' ').replaceAll('1', '\t'),
  };
  const stamp = stampByExtension[extensionOf(path)] ?? `<!-- autols build ${fields.join(' ')} -->`;
  return Buffer.concat([content, Buffer.from(`\n${stamp}\n`)]);
}

/** Whether a build could have written a file of this name. */
export function mayBeBuiltName(name: string): boolean {
  return /\.(?:html?|json|atom|m3u)$|^(?:robots\.txt|sitemap\.xml)$/i.test(name);
}

/** Returns undefined unless the file is just as a build wrote it. Only one that ends in a stamp is read in full. */
export function readStamped(path: string): StampedFile | undefined {
  if (!tryLstat(path)?.isFile() || !canRead(path, 'read') || !STAMP.test(readTail(path))) return undefined;
  const text = withUnixLines(readFileSync(nativePath(path)));
  const found = STAMP.exec(text);
  if (!found) return undefined;
  const body = text.slice(0, found.index);
  const fields = (found.at(1) ?? found.at(2))?.split(' ') ?? decodeWhiteSpaceFields(found[3]);
  const [checksum, source, directoryDigest] = fields;
  if (fields.length === 1) return checksum === checksumOf('', body) ? { body } : undefined;
  return checksum === checksumOf(baseName(path), body) ? { body, origin: { source, directoryDigest } } : undefined;
}

function decodeWhiteSpaceFields(whiteSpace: string): string[] {
  const words = whiteSpace.replaceAll(' ', '0').replaceAll('\t', '1').match(/.{32}/g) ?? [];
  return words.map((word) => parseInt(word, 2).toString(16).padStart(8, '0'));
}

function readTail(path: string): string {
  const descriptor = openSync(nativePath(path), 'r');
  try {
    const tail = Buffer.alloc(LONGEST_STAMP);
    const count = readSync(descriptor, tail, 0, tail.length, Math.max(0, fstatSync(descriptor).size - tail.length));
    return withUnixLines(tail.subarray(0, count));
  } finally {
    closeSync(descriptor);
  }
}
