import fs from 'fs';
import { fromBytes } from '../text/bytes';
import { nativePath } from './read';

/** Names by what the directory itself records, which costs no stat. */
export interface Names {
  directories: string[];
  files: string[];
  /** Links, FIFOs and the like, and everything on a file system that records no types. */
  others: string[];
}

/**
 * Reads a directory exactly. The default encoding replaces bytes that are not UTF-8, and `buffer`
 * returns corrupt names on every built-in njs version, so the rare directory with such a name is read
 * again in hex.
 */
export function readNames(path: string): Names {
  const names = readAs(path, 'utf8');
  const lists = [names.directories, names.files, names.others];
  if (!lists.some((list) => list.join('').includes('\ufffd'))) return names;

  const exact = readAs(path, 'hex');
  for (const list of [exact.directories, exact.files, exact.others]) {
    for (let index = 0; index < list.length; index++) list[index] = fromBytes(Buffer.from(list[index], 'hex'));
  }
  return exact;
}

function readAs(path: string, encoding: 'utf8' | 'hex'): Names {
  const directories: string[] = [];
  const files: string[] = [];
  const others: string[] = [];
  // njs-types leaves out the hex encoding, which every engine has.
  for (const entry of fs.readdirSync(nativePath(path), { encoding: encoding as 'utf8', withFileTypes: true })) {
    (entry.isFile() ? files : entry.isDirectory() ? directories : others).push(entry.name);
  }
  return { directories, files, others };
}

/** Cheaper than `readNames`, for finding names that are known to be ASCII. */
export function readRoughNames(path: string): readonly string[] {
  return fs.readdirSync(nativePath(path));
}
