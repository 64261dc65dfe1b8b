import { replaceAll } from '../engine/strings';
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

/** Debian marks backports and rebuilds of stable releases with a tilde too. */
const STABLE_TILDE_TAG = /^~(?:bpo|deb|ubuntu|\d)/;

/** Such as .7z, .bz2 and .mp3, which look like more of a version. */
const ENDING_WITH_DIGITS = /\.(?:7z|3gp|[a-z]+\d+[a-z]*)$/i;
/** Packages say exactly where the version is, and their names often hold other numbers. */
const BEFORE_PACKAGE_VERSION = /^[^_]+_(?:\d+(?:%3a|:))?(?=\d.*\.[ud]?deb\b)|^.+-(?=\d[^-]*-[^-]+\.rpm\b)/;
const BEFORE_VERSION = /-v?(?=\d)(?!\d+(?:bit|dpi|d\b))|(?:^|[_ ])v?(?=\d+[._]\d|\d{4}-\d\d-\d\d)/;
const BEFORE_LONE_NUMBER = /(?:^|[_ ])[vr]?(?=\d+(?![a-z\d]))|[a-z](?=(?:19|20)\d\d)/;
const DOTTED = /\d+\.\d/;
const SEVERAL_PARTS = /^\d+[._-]\d/;
const NOT_ZERO = /[^0]/;

/** Finds the version in a file name, or failing that in the directories before it. */
export function findVersion(path: string): Version | undefined {
  const name = baseName(path);
  return versionIn(name) ?? (name === path ? undefined : findVersion(path.slice(0, -name.length - 1)));
}

/** What is left of a name as its version is read. */
interface Reader {
  rest: string;
}

function take(reader: Reader, pattern: RegExp): RegExpExecArray | null {
  const found = pattern.exec(reader.rest);
  if (found) reader.rest = reader.rest.slice(found[0].length);
  return found;
}

function versionIn(name: string): Version | undefined {
  const stem = withoutMisleadingEnding(name);
  const lowered = stem.toLowerCase();
  // Places in the two must agree, and a few letters change length with their case.
  const lower = replaceAll(
    replaceAll(lowered.length === stem.length ? lowered : stem, 'x86_64', 'xxxxxx'),
    'x86-64',
    'xxxxxx',
  );
  const start = versionStart(lower);
  if (start < 0) return undefined;

  const reader = { rest: lower.slice(start) };
  const date = take(reader, DATE);
  let key = numbersKey(date ? [date[1], ...date.slice(3)].filter(Boolean).join('.') : takeNumbers(reader));
  let isStable = true;
  for (let isFirst = true; ; isFirst = false) {
    const tag = take(reader, WORD_TAG) ?? take(reader, LETTER_TAG) ?? take(reader, TILDE_TAG);
    if (tag) {
      isStable = isStable && STABLE_TILDE_TAG.test(tag[0]);
      const rank = PRE_RELEASE_RANKS[tag[1]] ?? PRE_RELEASE_RANKS[tag[2]] ?? 0;
      key += PRE_RELEASE + String(rank) + numbersKey(tag[tag.length - 1] || '');
      continue;
    }
    const patch = take(reader, PATCH_TAG) ?? take(reader, REPACK_TAG);
    const letters = patch || !isFirst ? null : take(reader, PATCH_LETTER);
    const revision = patch || letters ? null : take(reader, REVISION_TAG);
    if (patch) key += PATCH + numbersKey(patch[1]);
    else if (letters) key += PATCH + letters[0];
    else if (revision) key += REVISION + numbersKey(revision[1]);
    else return { label: stem.slice(start, stem.length - reader.rest.length), key: key + END, isStable };
  }
}

function takeNumbers(reader: Reader): string {
  return take(reader, NUMBERS)?.[0] ?? '';
}

function withoutMisleadingEnding(name: string): string {
  const dot = name.search(ENDING_WITH_DIGITS);
  const ending = dot < 0 ? '' : name.slice(dot).toLowerCase();
  return dot < 0 || WORD_TAG.test(ending) || PATCH_TAG.test(ending) ? name : name.slice(0, dot);
}

function endOfMatch(name: string, pattern: RegExp): number {
  const found = pattern.exec(name);
  return found ? found.index + found[0].length : -1;
}

function versionStart(name: string): number {
  const inPackage = endOfMatch(name, BEFORE_PACKAGE_VERSION);
  if (inPackage >= 0) return inPackage;
  const marked = endOfMatch(name, BEFORE_VERSION);
  const glued = name.search(DOTTED);
  // In go1.22.1.linux-386 the number after the hyphen is no version, but in python3.11-foo-1.2 it is.
  if (marked >= 0 && (glued < 0 || glued >= marked || SEVERAL_PARTS.test(name.slice(marked)))) return marked;
  return glued >= 0 ? glued : endOfMatch(name, BEFORE_LONE_NUMBER);
}

/** Trailing zeros are dropped, so that 2.0.0-rc1 sorts below 2.0. */
function numbersKey(numbers: string): string {
  let key = '';
  let zeros = '';
  for (const part of numbers.split(numbers.includes('_') ? '_' : '.')) {
    const first = part.search(NOT_ZERO);
    if (first < 0) {
      zeros += `${NUMBER}000`;
    } else {
      key = key.concat(zeros, NUMBER, String(part.length - first).padStart(3, '0'), part.slice(first));
      zeros = '';
    }
  }
  return key;
}
