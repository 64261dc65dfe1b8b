import { baseName } from '../text/paths';

export interface Version {
  /** As the name spells it, such as `1.7.1-rc.2`. */
  label: string;
  /** Keys in plain order are versions in rising order; equal versions have equal keys. */
  key: string;
  isStable: boolean;
}

// What can follow a number, in rising order: 1.0rc1 < 1.0 < 1.0-2 < 1.0p1 < 1.0.1.
const PRE_RELEASE = '1';
const END = '2';
const REVISION = '3';
const PATCH = '4';
const NUMBER = '5';

const PRE_RELEASE_RANKS: Record<string, number | undefined> = {
  dev: 1,
  snapshot: 1,
  nightly: 1,
  canary: 1,
  next: 1,
  a: 2,
  alpha: 2,
  ea: 2,
  b: 3,
  beta: 3,
  m: 4,
  milestone: 4,
  pre: 5,
  preview: 5,
  c: 6,
  cr: 6,
  rc: 6,
};

const DATE =
  /^((?:19|20)\d\d)([-_.]?)(0\d|1[0-2])\2([0-3]\d)(?:[-_.t]?([0-2]\d)[-_.:]?([0-5]\d)(?:[-_.:]?([0-5]\d))?)?(?!\d)/;
const NUMBERS = /^\d+(?:\.\d+)+|^\d+(?:_\d+)*/;
const WORD_TAG =
  /^[-._~+]?(dev|snapshot|nightly|canary|next|alpha|ea|beta|milestone|preview|pre|cr|rc)(?![a-z])(?:[-._]?(\d+(?:\.\d+)*))?/;
const LETTER_TAG = /^(?:([abc])|[-.]?(m))(\d+)(?![a-z\d])/;
const TILDE_TAG = /^~[a-z]*(\d*)/;
const PATCH_TAG = /^(?:[-._]?(?:post|patch|pl)[-.]?|[-_]?p|u|\+(?:deb\d+u|b)?|ubuntu)(\d+(?:\.\d+)*)(?![a-z\d])/;
const PATCH_LETTER = /^z?[a-z](?![a-z\d])/;
const REPACK_TAG = /^\+(?:dfsg|ds)(\d*)/;
const REVISION_TAG = /^-r?(?![36]86\b)(\d+(?:\.\d+)*)(?![\d]|bit)/;

/** Finds the version in a file name, or failing that in the directories before it. */
export function findVersion(path: string): Version | undefined {
  const name = baseName(path);
  return versionIn(name) ?? (name === path ? undefined : findVersion(path.slice(0, -name.length - 1)));
}

function versionIn(name: string): Version | undefined {
  // Some extensions and architectures look like a version, or like more of one.
  const stem = name.replace(/\.(?:7z|3gp|[a-z]+\d+[a-z]*)$/i, (ending) =>
    WORD_TAG.test(ending.toLowerCase()) || PATCH_TAG.test(ending) ? ending : '',
  );
  const lower = stem.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()).replace(/x86[-_]64/g, 'xxxxxx');
  const start = versionStart(lower);
  if (start < 0) return undefined;

  let rest = lower.slice(start);
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const found = pattern.exec(rest);
    if (found) rest = rest.slice(found[0].length);
    return found;
  };
  const date = take(DATE);
  const pieces = [
    numbersKey(date ? [date[1], ...date.slice(3)].filter(Boolean).join('.') : (take(NUMBERS)?.[0] ?? '')),
  ];
  let isStable = true;
  for (;;) {
    const tag = take(WORD_TAG) ?? take(LETTER_TAG) ?? take(TILDE_TAG);
    if (tag) {
      // Debian marks backports and rebuilds of stable releases with a tilde too.
      isStable = isStable && /^~(?:bpo|deb|ubuntu|\d)/.test(tag[0]);
      const rank = PRE_RELEASE_RANKS[tag[1]] ?? PRE_RELEASE_RANKS[tag[2]] ?? 0;
      pieces.push(PRE_RELEASE, String(rank), numbersKey(tag[tag.length - 1] || ''));
      continue;
    }
    const patch = take(PATCH_TAG) ?? take(REPACK_TAG);
    const letters = patch || pieces.length > 1 ? null : take(PATCH_LETTER);
    const revision = patch || letters ? null : take(REVISION_TAG);
    if (patch) pieces.push(PATCH, numbersKey(patch[1]));
    else if (letters) pieces.push(PATCH, letters[0]);
    else if (revision) pieces.push(REVISION, numbersKey(revision[1]));
    else break;
  }
  return { label: stem.slice(start, stem.length - rest.length), key: pieces.join('') + END, isStable };
}

function versionStart(name: string): number {
  const endOf = (pattern: RegExp): number => {
    const found = pattern.exec(name);
    return found ? found.index + found[0].length : -1;
  };
  // Packages say exactly where the version is, and their names often hold other numbers.
  const inPackage = endOf(/^[^_]+_(?:\d+(?:%3a|:))?(?=\d.*\.[ud]?deb\b)|^.+-(?=\d[^-]*-[^-]+\.rpm\b)/);
  if (inPackage >= 0) return inPackage;

  const marked = endOf(/-v?(?=\d)(?!\d+(?:bit|dpi|d\b))|(?:^|[_ ])v?(?=\d+[._]\d|\d{4}-\d\d-\d\d)/);
  const glued = name.search(/\d+\.\d/);
  // In go1.22.1.linux-386 the number after the hyphen is no version, but in python3.11-foo-1.2 it is.
  if (marked >= 0 && (glued < 0 || glued >= marked || /^\d+[._-]\d/.test(name.slice(marked)))) return marked;
  return glued >= 0 ? glued : endOf(/(?:^|[_ ])[vr]?(?=\d+(?![a-z\d]))|[a-z](?=(?:19|20)\d\d)/);
}

/** Trailing zeros are dropped, so that 2.0.0-rc1 sorts below 2.0. */
function numbersKey(numbers: string): string {
  const parts = (numbers.match(/\d+/g) ?? []).map((part) => part.replace(/^0+/, ''));
  while (parts.length > 0 && parts[parts.length - 1] === '') parts.pop();
  return parts.map((digits) => NUMBER + String(digits.length).padStart(3, '0') + digits).join('');
}
