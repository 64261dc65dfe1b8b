// The lines that sha256sum, BSD's sha256, OpenSSL and their kin write.
import { lookUp } from '../../platform/engine/arrays';
import { replaceAll } from '../../platform/engine/strings';

export interface Sum {
  /** Empty for a bare digest. */
  name: string;
  algorithm: string;
  digest: string;
}

const BY_LENGTH: Record<string, string> = {
  32: 'MD5',
  40: 'SHA-1',
  56: 'SHA-224',
  64: 'SHA-256',
  96: 'SHA-384',
  128: 'SHA-512',
};

/** The lower, the more it is wanted. */
export function rankOf(algorithm: string): number {
  const rank = ['SHA-256', 'SHA-512', '', 'SHA-1', 'MD5'].indexOf(algorithm);
  return rank < 0 ? 2 : rank;
}

/** `hint` is the algorithm, where the name of the file tells what the length would not. */
export function parseLine(written: string, hint: string): Sum | undefined {
  const trimmed = written.trim();
  const isEscaped = trimmed[0] === '\\';
  const line = isEscaped ? trimmed.slice(1) : trimmed;
  const sum = readGnu(line, hint) ?? readBsd(line);
  if (!sum) return undefined;
  // Without that mark, a backslash comes from Windows.
  const name = isEscaped ? unescaped(sum.name) : replaceAll(sum.name, '\\', '/');
  sum.name = name.startsWith('./') ? name.slice(2) : name;
  return sum;
}

function sumOf(name: string, digest: string, algorithm: string): Sum | undefined {
  const usual = lookUp(BY_LENGTH, String(digest.length));
  if (usual === undefined || digest.search(/[^0-9a-f]/i) >= 0) return undefined;
  return { name, algorithm: algorithm || usual, digest: digest.toLowerCase() };
}

function readGnu(line: string, hint: string): Sum | undefined {
  const gap = line.search(/[ \t]|$/);
  // A star stands in place of the second space for a file that was read as binary.
  const name = line[gap + 1] === '*' ? line.slice(gap + 2) : line.slice(gap).trim();
  return sumOf(name, line.slice(0, gap), hint);
}

function readBsd(line: string): Sum | undefined {
  const [opening, equals] = [line.indexOf('('), line.lastIndexOf('=')];
  const closing = line.lastIndexOf(')', equals);
  const tag = line.slice(0, Math.max(opening, 0)).trim();
  if (closing <= opening || tag === '' || tag.length > 16 || tag.search(/[^\w-]/) >= 0) return undefined;
  // The usual ones are spelt in many ways, and their length tells them.
  const isUsual = tag.search(/^(?:md5|sha-?1|sha(?:2?-)?(?:224|256|384|512))$/i) === 0;
  return sumOf(line.slice(opening + 1, closing), line.slice(equals + 1).trim(), isUsual ? '' : tag);
}

function unescaped(name: string): string {
  return name
    .split('\\\\')
    .map((part) => replaceAll(replaceAll(part, '\\n', '\n'), '\\r', '\r'))
    .join('\\');
}

/** What `gpg --print-md` writes for one file: its name, a colon, and the digest in groups over several lines. */
export function parseGrouped(text: string): Sum | undefined {
  return sumOf('', replaceAll(replaceAll(text.slice(text.lastIndexOf(':') + 1), ' ', ''), '\n', '').trim(), '');
}
