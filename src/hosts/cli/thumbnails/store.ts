// Writes and removes the files in `.autols-thumbnails`, and that directory with them.
import { lchownSync, mkdirSync, rmdirSync, statSync, unlinkSync } from 'node:fs';
import { readNamesAsUtf8 } from '../../../platform/disk/directory';
import { kindAt } from '../../../platform/disk/tracked';
import { nativePath } from '../../../platform/disk/untracked';
import { directoryOf } from '../../../platform/text/parsing/paths';
import { replaceFile } from '../output';

/**
 * Writes a file with the permissions of `original` and, when run as root, with its owner too. Whoever may not read a
 * picture must not read its thumbnail either.
 */
export function store(path: string, content: Buffer, original: string): void {
  const { mode, uid, gid } = statSync(nativePath(original));
  const thumbnailDirectory = directoryOf(path).slice(0, -1);
  const isRoot = process.getuid?.() === 0;
  if (kindAt(thumbnailDirectory) !== 'directory') {
    mkdirSync(nativePath(thumbnailDirectory));
    const owner = statSync(nativePath(directoryOf(thumbnailDirectory)));
    if (isRoot) lchownSync(nativePath(thumbnailDirectory), owner.uid, owner.gid);
  }
  replaceFile(path, content, mode & 0o644);
  if (isRoot) lchownSync(nativePath(path), uid, gid);
}

/** Removes a file, and its directory if that is then empty. */
export function removeStored(path: string): void {
  unlinkSync(nativePath(path));
  if (readNamesAsUtf8(directoryOf(path)).length === 0) rmdirSync(nativePath(directoryOf(path)));
}
