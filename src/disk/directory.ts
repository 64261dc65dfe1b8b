import fs from 'fs';
import { fromBytes } from '../text/bytes';
import { nativePath } from './read';

/** Names by what the directory itself records, which costs no stat. */
export interface Names {
  directories: string[];
  files: string[];
  /** Links, FIFOs and the like, and everything on a file system that records no types. */
  others: string[];
  /** All of them, each between slashes. */
  haystack: string;
}

/**
 * Reads a directory exactly. The default encoding replaces bytes that are not UTF-8, and `buffer`
 * returns corrupt names on every built-in njs version, so the rare directory with such a name is read
 * again in hex.
 */
export function readNames(path: string): Names {
  const names = readAs(path, 'utf8');
  return names.haystack.includes('\ufffd') ? readAs(path, 'hex') : names;
}

function readAs(path: string, encoding: 'utf8' | 'hex'): Names {
  const directories: string[] = [];
  const files: string[] = [];
  const others: string[] = [];
  // njs-types leaves out the hex encoding, which every engine has.
  const entries = fs.readdirSync(nativePath(path), { encoding: encoding as 'utf8', withFileTypes: true });
  if (entries.length > 0) {
    // The built-in engine copies a method into each object that it is looked up on, at 400 bytes apiece.
    // eslint-disable-next-line @typescript-eslint/unbound-method -- they are called with their `this` below
    const { isFile, isDirectory } = entries[0];
    for (const entry of entries) {
      const name = encoding === 'hex' ? fromBytes(Buffer.from(entry.name, 'hex')) : entry.name;
      (isFile.call(entry) ? files : isDirectory.call(entry) ? directories : others).push(name);
    }
  }
  return {
    directories,
    files,
    others,
    haystack: ['', directories.join('/'), files.join('/'), others.join('/'), ''].join('/'),
  };
}

/** Cheaper than `readNames`, for finding names that are known to be ASCII. */
export function readRoughNames(path: string): readonly string[] {
  return fs.readdirSync(nativePath(path));
}
