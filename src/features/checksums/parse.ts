// Parses the lines of checksum files, as sha256sum, BSD's sha256, OpenSSL, gpg and similar tools write them.
import { lookUp } from '../../platform/engine/arrays';
import { replaceAll } from '../../platform/engine/strings';

export interface Checksum {
  /** The name of the file that was hashed. It is empty if the line has only a digest. */
  name: string;
  algorithm: string;
  digest: string;
}

/** The usual algorithm for a digest of so many hex digits. */
const ALGORITHM_BY_LENGTH: Record<string, string> = {
  32: 'MD5',
  40: 'SHA-1',
  56: 'SHA-224',
  64: 'SHA-256',
  96: 'SHA-384',
  128: 'SHA-512',
};

/** Ranks an algorithm for when a file has several checksums: the lowest wins. '' stands for all other algorithms. */
export function algorithmRank(algorithm: string): number {
  const rank = ['SHA-256', 'SHA-512', '', 'SHA-1', 'MD5'].indexOf(algorithm);
  return rank < 0 ? 2 : rank;
}

/**
 * Parses one line in GNU or BSD style, or returns undefined if it is neither. `hint` is the algorithm where the name of
 * the checksum file reveals one that the digest's length would not, and '' otherwise.
 */
export function parseLine(written: string, hint: string): Checksum | undefined {
  const trimmed = written.trim();
  // GNU's tools start a line with a backslash if they have escaped characters in the name.
  const isEscaped = trimmed[0] === '\\';
  const line = isEscaped ? trimmed.slice(1) : trimmed;
  const sum = parseGnuLine(line, hint) ?? parseBsdLine(line);
  if (!sum) return undefined;
  // In a line without that mark, a backslash is the directory separator of Windows.
  const name = isEscaped ? unescapeName(sum.name) : replaceAll(sum.name, '\\', '/');
  sum.name = name.startsWith('./') ? name.slice(2) : name;
  return sum;
}

function toChecksum(name: string, digest: string, algorithm: string): Checksum | undefined {
  const usual = lookUp(ALGORITHM_BY_LENGTH, String(digest.length));
  if (usual === undefined || digest.search(/[^0-9a-f]/i) >= 0) return undefined;
  return { name, algorithm: algorithm || usual, digest: digest.toLowerCase() };
}

/** Parses "DIGEST  NAME". */
function parseGnuLine(line: string, hint: string): Checksum | undefined {
  const gap = line.search(/[ \t]|$/);
  // For a file that was read as binary, a star replaces the second space.
  const name = line[gap + 1] === '*' ? line.slice(gap + 2) : line.slice(gap).trim();
  return toChecksum(name, line.slice(0, gap), hint);
}

/** Parses "ALGORITHM (NAME) = DIGEST". */
function parseBsdLine(line: string): Checksum | undefined {
  const [opening, equals] = [line.indexOf('('), line.lastIndexOf('=')];
  const closing = line.lastIndexOf(')', equals);
  const tag = line.slice(0, Math.max(opening, 0)).trim();
  if (closing <= opening || tag === '' || tag.length > 16 || tag.search(/[^\w-]/) >= 0) return undefined;
  // The usual algorithms are spelt in many ways, so their name is taken from the digest's length instead.
  const isUsual = tag.search(/^(?:md5|sha-?1|sha(?:2?-)?(?:224|256|384|512))$/i) === 0;
  return toChecksum(line.slice(opening + 1, closing), line.slice(equals + 1).trim(), isUsual ? '' : tag);
}

function unescapeName(name: string): string {
  return name
    .split('\\\\')
    .map((part) => replaceAll(replaceAll(part, '\\n', '\n'), '\\r', '\r'))
    .join('\\');
}

/** Parses what `gpg --print-md` writes for one file: its name, a colon, and the digest in groups over some lines. */
export function parseGpgDigest(text: string): Checksum | undefined {
  return toChecksum('', replaceAll(replaceAll(text.slice(text.lastIndexOf(':') + 1), ' ', ''), '\n', '').trim(), '');
}
