// Reads and saves a file that can be edited, or says why it is left alone.
import { errorCode, isRegularFile, tryStatUntracked } from '../../platform/disk/untracked';
import { readStart } from '../../platform/disk/tracked';
import { replaceUnderLock } from '../../platform/disk/replace';
import { isAppError, publicError } from '../../platform/errors';
import { decodeText } from '../../platform/text/encoding/decode';
import { oneLine } from '../../platform/text/escaping/escape';
import { baseName } from '../../platform/text/parsing/paths';
import { formatSize } from '../../platform/text/formatting/size';
import { isUtf32 } from '../../platform/text/encoding/utf32';
import { withChanges, type Changes } from './lines';

export const NOT_WRITABLE = 'This directory is not writable for the web server.';

const OWNER_MAY_WRITE = 0o200;

export interface Editable {
  path: string;
  limit: number;
}

export interface Content {
  bytes: Buffer;
  text: string;
  /** Changes with any write. */
  version: string;
}

export function readEditable(file: Editable): Content {
  const { bytes, version } = readBytes(file);
  return { bytes, version, text: isUtf32(bytes) ? '' : decodeText(bytes) };
}

function readBytes({ path, limit }: Editable): Omit<Content, 'text'> {
  const name = oneLine(baseName(path));
  const stats = tryStatUntracked(path, false);
  if (!stats) return { bytes: Buffer.from(''), version: 'none' };
  if (!isRegularFile(stats)) throw publicError(403, `${name} is a link, or no regular file, so it is left alone.`);
  if (stats.size > limit) throw publicError(413, `${name} is over the limit of ${formatSize(limit)}.`);
  const bytes = explained(`${name} is not readable for the web server.`, () => readStart(path, limit));
  return { bytes, version: [stats.ino, stats.ctimeMs, stats.size].join('-') };
}

/** `version` is that of the file as the editor saw it. An edit that changes nothing writes nothing. */
export function edit(file: Editable, version: string, changesFor: (lines: string[]) => Changes): void {
  const name = oneLine(baseName(file.path));
  const changedMeanwhile = (): Error =>
    publicError(409, `${name} has been changed meanwhile. Look at it again, then save.`);
  const before = readEditable(file);
  if (before.version !== version) throw changedMeanwhile();
  const changes = changesFor(before.text.split('\n'));
  if (changes.replaced.length + changes.added.length === 0) return;
  requireReplaceable(file.path, name, before.bytes);
  const content = withChanges(before.bytes, changes);
  if (content.length > file.limit) throw publicError(413, `${name} would pass the limit of ${formatSize(file.limit)}.`);

  // All that takes time is done by now, so the lock is held only briefly.
  const confirm = (): void => {
    const now = readBytes(file);
    if (now.version !== version || !now.bytes.equals(before.bytes)) throw changedMeanwhile();
  };
  if (!explained(NOT_WRITABLE, () => replaceUnderLock(file.path, content, confirm)))
    throw publicError(409, 'Another edit is being saved here. Try again in a few seconds.');
}

/** A file is saved by putting a new one in its place, which the file's own mode and its other names do not hinder. */
function requireReplaceable(path: string, name: string, bytes: Buffer): void {
  const stats = tryStatUntracked(path, false);
  if (!stats) return;
  if ((stats.mode & OWNER_MAY_WRITE) === 0) throw publicError(403, `${name} is read-only, so it is left alone.`);
  if (stats.nlink > 1)
    throw publicError(
      403,
      `${name} is a hard link, and saving would split it from its other names, so it is left alone.`,
    );
  if (isUtf32(bytes)) throw publicError(403, `${name} is in UTF-32, so it is left alone. Save it as UTF-8 first.`);
}

function explained<T>(ifDenied: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const code = isAppError(error) ? '' : errorCode(error);
    if (code === 'ENOSPC' || code === 'EDQUOT') throw publicError(403, 'The disk is full.');
    throw ['EACCES', 'EPERM', 'EROFS'].includes(code) ? publicError(403, ifDenied) : error;
  }
}
