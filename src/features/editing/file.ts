import { errorCode, isRegularFile, peek } from '../../platform/disk/calls';
import { readStart } from '../../platform/disk/read';
import { replaceUnderLock } from '../../platform/disk/replace';
import { isFault, refusal } from '../../platform/fault';
import { decodeText } from '../../platform/text/decode';
import { oneLine } from '../../platform/text/escape';
import { baseName } from '../../platform/text/paths';
import { formatSize } from '../../platform/text/size';
import { withChanges, type Changes } from './lines';

export const NOT_WRITABLE = 'This directory is not writable for the web server.';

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

export function readEditable({ path, limit }: Editable): Content {
  const name = oneLine(baseName(path));
  const stats = peek(path, false);
  if (!stats) return { bytes: Buffer.from(''), text: '', version: 'none' };
  if (!isRegularFile(stats)) throw refusal(403, `${name} is a link, or no regular file, so it is left alone.`);
  if (stats.size > limit) throw refusal(413, `${name} is over the limit of ${formatSize(limit)}.`);
  const bytes = explained(`${name} is not readable for the web server.`, () => readStart(path, limit));
  return { bytes, text: decodeText(bytes), version: [stats.ino, stats.ctimeMs, stats.size].join('-') };
}

/** `version` is that of the file as the editor saw it. */
export function edit(file: Editable, version: string, changesFor: (lines: string[]) => Changes): void {
  const name = oneLine(baseName(file.path));
  const revise = (): Buffer => {
    const now = readEditable(file);
    if (now.version !== version) throw refusal(409, `${name} has been changed meanwhile. Look at it again, then save.`);
    const content = withChanges(now.bytes, changesFor(now.text.split('\n')));
    if (content.length > file.limit) throw refusal(413, `${name} would pass the limit of ${formatSize(file.limit)}.`);
    return content;
  };
  if (!explained(NOT_WRITABLE, () => replaceUnderLock(file.path, revise)))
    throw refusal(409, 'Another edit is being saved here. Try again.');
}

function explained<T>(ifDenied: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const code = isFault(error) ? '' : errorCode(error);
    if (code === 'ENOSPC' || code === 'EDQUOT') throw refusal(403, 'The disk is full.');
    throw ['EACCES', 'EPERM', 'EROFS'].includes(code) ? refusal(403, ifDenied) : error;
  }
}
