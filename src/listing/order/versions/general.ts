import { dictionary, lookUp } from '../../../platform/engine/arrays';
import { replaceAll } from '../../../platform/engine/strings';
import { baseName } from '../../../platform/text/parsing/paths';

export interface Details {
  /** As the name spells it, such as `1.7.1-rc.2`. */
  label: string;
  /** The words, such as `rc`, that make it a pre-release. A stable version has none. */
  marks: string[];
}

/**
 * Gives the key of the version in a file name, or failing that in the directories before it, and writes the rest into
 * `details` if given. Keys in plain order are versions in rising order; the key is empty where there is no version.
 */
export type VersionKey = (path: string, details?: Details) => string;

// What can follow a number, in rising order: 1.0rc1 < 1.0 < 1.0-2 < 1.0p1 < 1.0.1.
const PRE_RELEASE = '1';
const END = '2';
const REVISION = '3';
const PATCH = '4';
/** A number starts with this character's code plus the count of its digits. Short keys take no memory of their own. */
const NUMBER = 0x40;
const LONGEST_SHORT_NUMBER = 30;

export const PRE_RELEASE_RANKS: Record<string, number | undefined> = {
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

/** Leaves out the short ones, such as the "b" of "+b1", which mean it only right after a version. */
export function isPreReleaseWord(word: string): boolean {
  return word === 'rc' || (word.length > 2 && lookUp(PRE_RELEASE_RANKS, word) !== undefined);
}

const DATE =
  /^((?:19|20)\d\d)([-_.]?)(0\d|1[0-2])\2([0-3]\d)(?:[-_.t]?([0-2]\d)[-_.:]?([0-5]\d)(?:[-_.:]?([0-5]\d))?)?(?!\d)/;
const WORD_TAG =
  /^[-._~+]?(dev|snapshot|nightly|canary|next|alpha|ea|beta|milestone|preview|pre|cr|rc)(?![a-z])(?:[-._]?(\d+(?:\.\d+)*))?/;
const LETTER_TAG = /^(?:_?([abc])|[-.]?(m))(\d+)(?![a-z\d])/;
const TILDE_TAG = /^~[a-z]*(\d*)/;
const PATCH_TAG = /^(?:[-._]?(?:post|patch|pl)[-.]?|[-_]?p|u|\+(?:deb\d+u|b)?|ubuntu)(\d+(?:\.\d+)*)(?![a-z\d])/;
/** Java's `8u422b05`. */
const UPDATE_TAG = /^u(\d+)b\d+/;
const PATCH_LETTER = /^z?[a-z](?![a-z\d])/;
const REPACK_TAG = /^\+(?:dfsg|ds)(\d*)/;
const REVISION_TAG = /^-r?(?![36]86\b)(\d+(?:\.\d+)*)(?!\d|-?bit)/;

/** Debian marks backports and rebuilds of stable releases with a tilde too. */
const STABLE_TILDE_TAG = /^~(?:bpo|deb|ubuntu|\d)/;

/** Such as .7z, .bz2 and .mp3, which look like more of a version. */
const ENDING_WITH_DIGITS = /\.(?:7z|3gp|[a-z]+\d+[a-z]*)$/i;
/** Packages say exactly where the version is, and their names often hold other numbers. */
const BEFORE_PACKAGE_VERSION = /^[^_]+_(?:\d+(?:%3a|:))?(?=\d.*\.[ud]?deb\b)|^.+-(?=\d[^-]*-[^-]+\.rpm\b)/;
const BEFORE_VERSION = /-v?(?=\d)(?!\d+(?:bit|dpi|d\b))|(?:^|[_ ])v?(?=\d+[._]\d|\d{4}-\d\d-\d\d)/;
const BEFORE_LONE_NUMBER = /(?:^|[_ ])[vr]?(?=\d+(?:u\d|rc|beta|alpha|(?![a-z\d])))|[a-z](?=(?:19[7-9]|20\d)\d)/;
const DOTTED = /\d+\.\d/;
const MAY_BE_PACKAGE = /\.(?:[ud]?deb|rpm)\b/;
const NOT_LOWER_CASE = /[^ -@[-~]/;

/** What follows the first numbers of a version. Many names share it, as in `-rc1.tar.gz`. */
interface Tags {
  key: string;
  marks: string[];
  length: number;
}

/** For names in any style, with next to no garbage for each. */
export function generalKeyMaker(): VersionKey {
  const knownTags = dictionary<Tags>();
  const keyOf = (path: string, details?: Details): string => {
    const name = path.includes('/') ? baseName(path) : path;
    const stem = withoutMisleadingEnding(name);
    const lowered = NOT_LOWER_CASE.test(stem) ? stem.toLowerCase() : stem;
    // Places in the two must agree, and a few letters change length with their case.
    const lower = replaceAll(
      replaceAll(lowered.length === stem.length ? lowered : stem, 'x86_64', 'xxxxxx'),
      'x86-64',
      'xxxxxx',
    );
    const start = versionStart(lower);
    if (start < 0) return name === path ? '' : keyOf(path.slice(0, -name.length - 1), details);

    const mayBeDate =
      digitsEnd(lower, start) >= start + 4 && (lower.startsWith('20', start) || lower.startsWith('19', start));
    const date = mayBeDate ? DATE.exec(lower.slice(start)) : null;
    const end = date ? start + date[0].length : numbersEnd(lower, start);
    const rest = lower.slice(end);
    const tags = (knownTags[rest] ??= readTags(rest));
    if (details) {
      details.label = stem.slice(start, end + tags.length);
      details.marks = tags.marks;
    }
    return (
      (date ? numbersKey([date[1], ...date.slice(3)].filter(Boolean).join('.')) : numbersKey(lower, start, end)) +
      tags.key
    );
  };
  return keyOf;
}

function readTags(text: string): Tags {
  let rest = text;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const found = pattern.exec(rest);
    if (found) rest = rest.slice(found[0].length);
    return found;
  };
  let key = '';
  const marks: string[] = [];
  for (let isFirst = true; ; isFirst = false) {
    const tag = take(WORD_TAG) ?? (isFirst ? take(LETTER_TAG) : null) ?? take(TILDE_TAG);
    if (tag) {
      if (!STABLE_TILDE_TAG.test(tag[0])) marks.push(/[a-z]+/.exec(tag[0])?.[0] ?? '~');
      const rank = PRE_RELEASE_RANKS[tag[1]] ?? PRE_RELEASE_RANKS[tag[2]] ?? 0;
      key += PRE_RELEASE + String(rank) + numbersKey(tag[tag.length - 1] || '');
      continue;
    }
    const patch = take(PATCH_TAG) ?? take(UPDATE_TAG) ?? take(REPACK_TAG);
    const letters = patch || !isFirst ? null : take(PATCH_LETTER);
    const revision = patch || letters ? null : take(REVISION_TAG);
    if (patch) key += PATCH + numbersKey(patch[1]);
    else if (letters) key += PATCH + letters[0];
    else if (revision) key += REVISION + numbersKey(revision[1]);
    else return { key: key + END, marks, length: text.length - rest.length };
  }
}

function isDigit(character: string | undefined): boolean {
  return character !== undefined && character >= '0' && character <= '9';
}

function digitsEnd(text: string, start: number): number {
  let end = start;
  while (isDigit(text[end])) end++;
  return end;
}

/** Of numbers that are joined by dots, or else by underscores. */
function numbersEnd(text: string, start: number): number {
  let end = digitsEnd(text, start);
  const joint = text[end];
  while ((joint === '.' || joint === '_') && text[end] === joint && isDigit(text[end + 1]))
    end = digitsEnd(text, end + 1);
  return end;
}

function withoutMisleadingEnding(name: string): string {
  const dot = name.search(ENDING_WITH_DIGITS);
  if (dot < 0) return name;
  const ending = name.slice(dot).toLowerCase();
  return WORD_TAG.test(ending) || PATCH_TAG.test(ending) ? name : name.slice(0, dot);
}

/** For the patterns that end before the first digit they come to. A search leaves no garbage, as a match would. */
function digitAfter(name: string, pattern: RegExp): number {
  let at = name.search(pattern);
  while (at >= 0 && !isDigit(name[at])) at++;
  return at;
}

function versionStart(name: string): number {
  const inPackage = MAY_BE_PACKAGE.test(name) ? BEFORE_PACKAGE_VERSION.exec(name) : null;
  if (inPackage) return inPackage[0].length;
  const marked = digitAfter(name, BEFORE_VERSION);
  const glued = name.search(DOTTED);
  // In go1.22.1.linux-386 the number after the hyphen is no version, but in python3.11-foo-1.2 it is.
  if (marked >= 0 && (glued < 0 || glued >= marked || hasSeveralParts(name, marked))) return marked;
  return glued >= 0 ? glued : digitAfter(name, BEFORE_LONE_NUMBER);
}

function hasSeveralParts(name: string, start: number): boolean {
  const end = digitsEnd(name, start);
  return end < name.length && '._-'.includes(name[end]) && isDigit(name[end + 1]);
}

/** Trailing zeros are dropped, so that 2.0.0-rc1 sorts below 2.0. */
function numbersKey(text: string, from = 0, to = text.length): string {
  let key = '';
  let zeros = '';
  for (let start = from; start < to; start++) {
    const end = digitsEnd(text, start);
    while (start < end && text[start] === '0') start++;
    const length = end - start;
    if (length === 0) {
      zeros += String.fromCharCode(NUMBER);
    } else {
      const count =
        length > LONGEST_SHORT_NUMBER ? `_${String(length).padStart(3, '0')}` : String.fromCharCode(NUMBER + length);
      key = key.concat(zeros, count, text.slice(start, end));
      zeros = '';
    }
    start = end;
  }
  return key;
}
