// Writes, reads and removes the directory trees that tests list, and has awkward names and encodings to fill them with.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { toBytes } from '../../src/platform/text/encoding/bytes';

/** All scratch directories are in this one, so that a container can see those that are made after it has started. */
export const SCRATCH_ROOT = join(fs.realpathSync(tmpdir()), `autols-test-${process.getuid()}`);
// The mode is set only once, because a running nginx would take a later chmod for a swap of its configuration.
if (fs.mkdirSync(SCRATCH_ROOT, { recursive: true })) fs.chmodSync(SCRATCH_ROOT, 0o755);

/** Makes a new directory that nginx's workers can enter, whoever they are. */
export function scratchDirectory() {
  const path = fs.mkdtempSync(join(SCRATCH_ROOT, 't'));
  fs.chmodSync(path, 0o755);
  return path;
}

export function removeTree(path) {
  execFileSync('sh', ['-c', 'rm -rf "$1" || { chmod -R u+rwX "$1"; rm -rf "$1"; }', '-', path], { stdio: 'ignore' });
}

/** One byte that is not UTF-8, for use in a name: `caf${invalidByte(0xe9)}`. */
export const invalidByte = (byte) => `\0${String.fromCharCode(byte)}`;

/**
 * Creates files by their path under `root`; one that ends in a slash is a directory. A value is the content,
 * or some of { content, size, mtime (in seconds), mode, link, fifo }.
 */
export function writeTree(root, tree) {
  fs.mkdirSync(toBytes(root), { recursive: true });
  const entries = Object.entries(tree).map(([name, value]) => {
    const isContent = typeof value === 'string' || Buffer.isBuffer(value);
    return { name, path: toBytes(join(root, name)), ...(isContent ? { content: value } : value) };
  });
  const made = new Set();
  for (const { name, path, content = '', size, link, fifo } of entries) {
    const directory = name.endsWith('/') ? join(root, name) : dirname(join(root, name));
    if (!made.has(directory)) fs.mkdirSync(toBytes(directory), { recursive: true });
    made.add(directory);
    if (link !== undefined) fs.symlinkSync(link, path);
    else if (fifo) execFileSync('mkfifo', [join(root, name)]);
    else if (!name.endsWith('/')) fs.writeFileSync(path, content);
    if (size !== undefined) fs.truncateSync(path, size);
  }
  // Times and modes are set last, since making an entry changes the time of its directory and needs its permissions.
  for (const { path, mtime, mode } of entries) {
    if (mtime !== undefined) fs.utimesSync(path, new Date(mtime * 1000), new Date(mtime * 1000));
    if (mode !== undefined) fs.chmodSync(path, mode);
  }
  return root;
}

export const emptyFiles = (names) => Object.fromEntries(names.map((name) => [name, '']));

export const numbered = (count, nameOf = (index) => `file-${index}.txt`) =>
  Array.from({ length: count }, (_, index) => nameOf(index));

/** These names are few, but so long that their page is one that nginx sends from the cache. */
export const HUGE_PAGE = numbered(3000, (index) => `${'&'.repeat(200)}${index}`);

/** Returns as few names as give a modern page of at least this size. Each takes over 1,600 bytes, once escaped. */
export const namesForPageOf = (bytes) => HUGE_PAGE.slice(0, Math.ceil(bytes / 1600));

/** A name of about 210 bytes that has nothing in common with the name for another seed. */
export function incompressibleName(seed) {
  let state = seed + 1;
  return Array.from({ length: 36 }, () => (state = (state * 48271) % 2147483647).toString(36)).join('');
}

/** The content of every file by its path, and '' for each directory, with invalid bytes read as Latin-1. */
export function readTree(root, prefix = '') {
  const tree = {};
  const directory = Buffer.concat([Buffer.from(`${root}/`), Buffer.from(prefix, 'latin1')]);
  for (const name of fs.readdirSync(directory, { encoding: 'latin1' })) {
    const path = Buffer.concat([directory, Buffer.from(name, 'latin1')]);
    if (fs.statSync(path).isDirectory())
      Object.assign(tree, { [`${prefix}${name}/`]: '' }, readTree(root, `${prefix}${name}/`));
    else tree[prefix + name] = fs.readFileSync(path, 'latin1');
  }
  return tree;
}

/** Returns the text in each of the encodings and line endings that people's editors save. */
export function savedForms(text) {
  const utf16 = Buffer.from(text, 'utf16le');
  return {
    'a byte-order mark': Buffer.from(`\ufeff${text}`),
    CRLF: Buffer.from(text.replaceAll('\n', '\r\n')),
    'CR alone': Buffer.from(text.replaceAll('\n', '\r')),
    'UTF-16 from Notepad': Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'UTF-16 without a mark': utf16,
    'big-endian UTF-16': Buffer.concat([Buffer.from([0xfe, 0xff]), Buffer.from(utf16).swap16()]),
    'Windows-1252': Buffer.from(text.replaceAll('€', '\x80'), 'latin1'),
  };
}

export const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);

export const AWKWARD_NAMES = [
  'a"<b>&c',
  "it's (1080p) *!.mkv",
  'Track #1?.txt',
  'show [1080p].mkv',
  'A + B; C: D.mkv',
  '100% %41.txt',
  'javascript:alert(1)',
  'back\\slash',
  ' two  spaces ',
  'caret^{brace}`$&',
  '-dash',
  '__proto__',
  'constructor',
  'док.txt',
  '😀.txt',
  'שלום.txt',
  'я'.repeat(60),
];
