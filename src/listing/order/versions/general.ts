// Finds the version in a file name of any style and makes a sort key of it. This is the heuristic for directories that
// follow no package manager's rules; scheme.ts decides when it is used.
//
// There are three steps. `versionStart` finds where the version begins. Its leading numbers, or a date, form the start
// of the key. Then `readTags` reads the tags that follow, such as `-rc1`, `p2` or `-3`. The rest of the name is not
// part of the key.
import { dictionary, lookUp } from '../../../platform/engine/arrays';
import { replaceAll } from '../../../platform/engine/strings';
import { baseName } from '../../../platform/text/parsing/paths';

/** What is known of a version besides its sort key. */
export interface VersionDetails {
  /** The version as the name spells it, such as `1.7.1-rc.2`. */
  label: string;
  /** The words, such as `rc`, that make it a pre-release. A stable version has none. */
  preReleaseWords: string[];
}

/**
 * Returns the sort key of the version in a file name, or an empty string if there is none. A higher version has a
 * greater key. If `details` is given, it is filled in. The general heuristic also tries the directories in `path`, from
 * the last one up, when the file name has no version.
 */
export type VersionKey = (path: string, details?: VersionDetails) => string;

// These characters stand in a key for what can follow a number, in rising order: 1.0rc1 < 1.0 < 1.0-2 < 1.0p1 < 1.0.1.
const PRE_RELEASE = '1';
const END = '2';
const REVISION = '3';
const PATCH = '4';
/**
 * In a key, a number starts with the character whose code is this plus its count of digits. One character is used
 * because short strings take no memory of their own on the built-in engine.
 */
const NUMBER = 0x40;
/** A number with more digits than this starts with `_` and a count of three digits instead. */
const LONGEST_SHORT_NUMBER = 30;

/** The words that mark a pre-release. One with a higher rank is closer to the release. */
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

/**
 * Whether a word marks a pre-release wherever it stands in a name. Short words other than "rc" do not, since they have
 * that meaning only right after a version; the "b" of "+b1" is an example.
 */
export function isPreReleaseWord(word: string): boolean {
  return word === 'rc' || (word.length > 2 && lookUp(PRE_RELEASE_RANKS, word) !== undefined);
}

/** Matches a date with an optional time, such as `2024-09-15` or `20240915t1030`. */
const DATE =
  /^((?:19|20)\d\d)([-_.]?)(0\d|1[0-2])\2([0-3]\d)(?:[-_.t]?([0-2]\d)[-_.:]?([0-5]\d)(?:[-_.:]?([0-5]\d))?)?(?!\d)/;
/** Matches a pre-release word with an optional number, such as `-rc.2` or `beta3`. */
const WORD_TAG =
  /^[-._~+]?(dev|snapshot|nightly|canary|next|alpha|ea|beta|milestone|preview|pre|cr|rc)(?![a-z])(?:[-._]?(\d+(?:\.\d+)*))?/;
/** Matches a pre-release letter with a number, such as the `b2` of `1.0b2`, or `-m1`. */
const LETTER_TAG = /^(?:_?([abc])|[-.]?(m))(\d+)(?![a-z\d])/;
/** Matches any tag after a tilde, which sorts before the release, as in Debian. */
const TILDE_TAG = /^~[a-z]*(\d*)/;
/** Matches a tag for a fix after the release, such as `p1`, `.post2` or `+deb12u1`. */
const PATCH_TAG = /^(?:[-._]?(?:post|patch|pl)[-.]?|[-_]?p|u|\+(?:deb\d+u|b)?|ubuntu)(\d+(?:\.\d+)*)(?![a-z\d])/;
/** Matches the update and build in a Java version such as `8u422b05`. */
const UPDATE_TAG = /^u(\d+)b\d+/;
/** Matches the letters of a version such as OpenSSL's `1.1.1w` or `1.0.2za`. */
const PATCH_LETTER = /^z?[a-z](?![a-z\d])/;
/** Matches Debian's tags for a source archive that was repacked. */
const REPACK_TAG = /^\+(?:dfsg|ds)(\d*)/;
/** Matches a package revision such as `-2` or `-r1`, but no architecture such as `-386` or `-64bit`. */
const REVISION_TAG = /^-r?(?![36]86\b)(\d+(?:\.\d+)*)(?!\d|-?bit)/;

/** Matches the tilde tags that are no pre-releases: Debian also marks backports and rebuilds with a tilde. */
const STABLE_TILDE_TAG = /^~(?:bpo|deb|ubuntu|\d)/;

/** Matches extensions such as .7z, .bz2 and .mp3, whose digits could be mistaken for part of a version. */
const ENDING_WITH_DIGITS = /\.(?:7z|3gp|[a-z]+\d+[a-z]*)$/i;
/**
 * Matches all that precedes the version of a .deb or .rpm. Those formats fix where the version is, which helps because
 * package names often have other numbers in them.
 */
const BEFORE_PACKAGE_VERSION = /^[^_]+_(?:\d+(?:%3a|:))?(?=\d.*\.[ud]?deb\b)|^.+-(?=\d[^-]*-[^-]+\.rpm\b)/;
/** Matches the usual start of a version: a hyphen before a digit, or `_`, a space or the start before `1.2`. */
const BEFORE_VERSION = /-v?(?=\d)(?!\d+(?:bit|dpi|d\b))|(?:^|[_ ])v?(?=\d+[._]\d|\d{4}-\d\d-\d\d)/;
/** Matches the start of a version that is a single number, as in `build_42` or `tzdata2024a`. It is tried last. */
const BEFORE_LONE_NUMBER = /(?:^|[_ ])[vr]?(?=\d+(?:u\d|rc|beta|alpha|(?![a-z\d])))|[a-z](?=(?:19[7-9]|20\d)\d)/;
const DOTTED = /\d+\.\d/;
const MAY_BE_PACKAGE = /\.(?:[ud]?deb|rpm)\b/;
const NOT_LOWER_CASE = /[^ -@[-~]/;

/** The tags that follow the leading numbers of a version. */
interface Tags {
  /** Their part of the sort key. */
  key: string;
  /** The pre-release words among them. */
  preReleaseWords: string[];
  /** How many characters of the name they take. */
  length: number;
}

/**
 * Creates a `VersionKey` for names in any style. It allocates very little for each name, because the built-in engine
 * has no garbage collector.
 */
export function generalKeyMaker(): VersionKey {
  // Many names end alike, as in `-rc1.tar.gz`, so each ending is parsed only once.
  const knownTags = dictionary<Tags>();
  const keyOf = (path: string, details?: VersionDetails): string => {
    const name = path.includes('/') ? baseName(path) : path;
    const stem = withoutMisleadingEnding(name);
    const lowered = NOT_LOWER_CASE.test(stem) ? stem.toLowerCase() : stem;
    // Indexes into `lower` must be valid for `stem` too, so lower case is not used if it changes the length, as it does
    // for a few letters. The architecture x86_64 is blanked out, since its digits look like a version.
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
      details.preReleaseWords = tags.preReleaseWords;
    }
    return (
      (date ? numbersKey([date[1], ...date.slice(3)].filter(Boolean).join('.')) : numbersKey(lower, start, end)) +
      tags.key
    );
  };
  return keyOf;
}

/** Reads tags from the start of `text`, one after another, until something follows that is not a tag. */
function readTags(text: string): Tags {
  let rest = text;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const found = pattern.exec(rest);
    if (found) rest = rest.slice(found[0].length);
    return found;
  };
  let key = '';
  const preReleaseWords: string[] = [];
  for (let isFirst = true; ; isFirst = false) {
    const tag = take(WORD_TAG) ?? (isFirst ? take(LETTER_TAG) : null) ?? take(TILDE_TAG);
    if (tag) {
      if (!STABLE_TILDE_TAG.test(tag[0])) preReleaseWords.push(/[a-z]+/.exec(tag[0])?.[0] ?? '~');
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
    else return { key: key + END, preReleaseWords, length: text.length - rest.length };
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

/** Returns the index after a run of numbers that are joined either all by dots or all by underscores. */
function numbersEnd(text: string, start: number): number {
  let end = digitsEnd(text, start);
  const separator = text[end];
  while ((separator === '.' || separator === '_') && text[end] === separator && isDigit(text[end + 1]))
    end = digitsEnd(text, end + 1);
  return end;
}

/** Removes an extension that has digits, unless it is a version tag such as `.rc1`. */
function withoutMisleadingEnding(name: string): string {
  const dot = name.search(ENDING_WITH_DIGITS);
  if (dot < 0) return name;
  const ending = name.slice(dot).toLowerCase();
  return WORD_TAG.test(ending) || PATCH_TAG.test(ending) ? name : name.slice(0, dot);
}

/**
 * Returns the index of the first digit at or after the start of the pattern's match, or -1 if it does not match. This
 * uses `search` because `exec` would allocate a result.
 */
function digitAfter(name: string, pattern: RegExp): number {
  let at = name.search(pattern);
  while (at >= 0 && !isDigit(name[at])) at++;
  return at;
}

/** Returns the index of the first digit of the version, or -1 if the name has none. */
function versionStart(name: string): number {
  const inPackage = MAY_BE_PACKAGE.test(name) ? BEFORE_PACKAGE_VERSION.exec(name) : null;
  if (inPackage) return inPackage[0].length;
  const marked = digitAfter(name, BEFORE_VERSION);
  const dotted = name.search(DOTTED);
  // In go1.22.1.linux-386 the number after the hyphen is no version, but in python3.11-foo-1.2 it is.
  if (marked >= 0 && (dotted < 0 || dotted >= marked || hasSeveralParts(name, marked))) return marked;
  return dotted >= 0 ? dotted : digitAfter(name, BEFORE_LONE_NUMBER);
}

/** Whether the number at `start` is followed by a separator and another number. */
function hasSeveralParts(name: string, start: number): boolean {
  const end = digitsEnd(name, start);
  return end < name.length && '._-'.includes(name[end]) && isDigit(name[end + 1]);
}

/**
 * Returns the key of the numbers in `text` from `from` up to `to`, which are separated by single characters. Zeros at
 * the end are dropped, so that 2.0.0 equals 2.0, and 2.0.0-rc1 sorts below both.
 */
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
