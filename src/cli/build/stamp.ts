// Each file that a build writes ends in a stamp with a checksum of the rest. So a later build knows its own
// files wherever they have been moved, without any state, and takes one that was edited for the user's.
import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { nativePath, tryLstat } from '../../disk/read';
import { extensionOf } from '../../text/paths';

const LONGEST_STAMP = 80;
const STAMP = /\n(?:<!-- autols build [0-9a-f]{8} -->|# autols build [0-9a-f]{8}|[ \t]{32})\r?\n$/;

/** Git may have changed the line ends since. */
const withUnixLines = (content: Buffer): string => content.toString('latin1').replaceAll('\r\n', '\n');

function stampFor(path: string, body: string): string {
  const checksum = createHash('md5').update(body, 'latin1').digest('hex').slice(0, 8);
  const extension = extensionOf(path);
  if (extension === 'txt') return `\n# autols build ${checksum}\n`;
  if (extension !== 'json') return `\n<!-- autols build ${checksum} -->\n`;
  // JSON has no comments, so there the checksum is spelt in white space.
  return `\n${parseInt(checksum, 16).toString(2).padStart(32, '0').replaceAll('0', ' ').replaceAll('1', '\t')}\n`;
}

export function stamped(path: string, content: Buffer): Buffer {
  return Buffer.concat([content, Buffer.from(stampFor(path, withUnixLines(content)))]);
}

/** Whether a build could have written a file of this name. */
export function mayBeOwn(name: string): boolean {
  return /\.(?:html?|json)$|^(?:robots\.txt|sitemap\.xml)$/i.test(name);
}

export function isOwnFile(path: string): boolean {
  try {
    if (!tryLstat(path)?.isFile() || !STAMP.test(tailOf(path))) return false;
    const text = withUnixLines(readFileSync(nativePath(path)));
    const body = text.replace(STAMP, '');
    return text === body + stampFor(path, body);
  } catch {
    return false;
  }
}

function tailOf(path: string): string {
  const descriptor = openSync(nativePath(path), 'r');
  try {
    const tail = Buffer.alloc(LONGEST_STAMP);
    const count = readSync(descriptor, tail, 0, tail.length, Math.max(0, fstatSync(descriptor).size - tail.length));
    return tail.toString('latin1', 0, count);
  } finally {
    closeSync(descriptor);
  }
}
