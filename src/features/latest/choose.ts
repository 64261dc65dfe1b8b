import { naturalKey } from '../../listing/order/natural';
import type { Details } from '../../listing/order/versions/general';
import { packageIn } from '../../listing/order/versions/packages';
import { preReleaseWordsIn, schemeOf, versionKeyMaker, type Scheme } from '../../listing/order/versions/scheme';
import { concatAll, dictionary, filterLong } from '../../platform/engine/arrays';
import { inBatches, type Scheduler } from '../../platform/scheduler';
import { readableName } from '../../platform/text/encoding/legacy';
import { baseName } from '../../platform/text/parsing/paths';

interface Candidate {
  name: string;
  key: string;
  marks: string[];
  /** Such words elsewhere in the name, where they may as well be part of what it is called. */
  strays: string[];
}

/** These mark a pre-release even if every candidate has them. Others, such as "nightly", are then the product. */
const NEVER_STABLE = /^(?:a|b|c|m|cr|ea|rc|dev|exp|pre|alpha|beta|preview|milestone|snapshot|~)$/;
const PLATFORM_NUMBERS =
  /x86[-_]64|(?:32|64)-?bit|(?:win|x|amd|arm|aarch|i)(?:32|64|86|[36]86)|(?:sha|md|bz|mp)\d+|7z$/g;

/** The highest stable version. A glob that itself names a pre-release word, such as "nightly", admits that word. */
export async function latestOf(scheduler: Scheduler, names: string[], glob: string): Promise<string | undefined> {
  const scheme = await schemeOf(scheduler, names);
  const candidates = await candidatesAmong(scheduler, names, scheme);
  if (candidates.length === 0) return highestOfOneShape(scheduler, names, glob);

  const named: string[] = glob.toLowerCase().match(/[a-z]+/g) ?? [];
  const shared = dictionary<boolean>();
  const isShared = (word: string): boolean =>
    (shared[word] ??= candidates.every(({ marks, strays }) => marks.includes(word) || strays.includes(word)));
  const isStable = ({ marks, strays }: Candidate): boolean =>
    marks.every((word) => named.includes(word) || (!NEVER_STABLE.test(word) && isShared(word))) &&
    strays.every((word) => named.includes(word) || isShared(word));
  let best: Candidate | undefined;
  await inBatches(scheduler, candidates, (batch) => {
    for (const candidate of batch) if ((!best || isBetter(candidate, best)) && isStable(candidate)) best = candidate;
  });

  // 7z2001 passes for a year, but 7z2408 is later all the same.
  if (best && candidates.length < names.length) {
    const shape = shapeOf(best.name);
    const versionKey = versionKeyMaker(scheme);
    const twins = filterLong(names, (name) => shapeOf(name) === shape && versionKey(readableName(name)) === '');
    if (twins.length > 0) return highestOfOneShape(scheduler, concatAll([best.name], twins), glob);
  }

  // Among several kinds of file, a package has won by a rough comparison. Its own kind knows better.
  const kind = best && scheme.kind === 'general' ? packageIn(baseName(best.name))?.kind : undefined;
  const alike = kind ? filterLong(names, (name) => packageIn(baseName(name))?.kind === kind) : [];
  return alike.length > 0 && alike.length < names.length ? latestOf(scheduler, alike, glob) : best?.name;
}

async function candidatesAmong(scheduler: Scheduler, names: string[], scheme: Scheme): Promise<Candidate[]> {
  const versionKey = versionKeyMaker(scheme);
  const details: Details = { label: '', marks: [] };
  const none: string[] = [];
  const candidates: Candidate[] = [];
  const add = (name: string): void => {
    const key = versionKey(readableName(name), details);
    if (key === '') return;
    // A package's own name can be anything, such as libfoo-dev.
    const mayStray = /rc|dev|pre|beta|alpha|night|snap|canary|next|stone/i.test(name) && !packageIn(baseName(name));
    const strays = mayStray ? preReleaseWordsIn(name) : none;
    // After the version, these are never part of a product's name.
    const late =
      strays.length > 0
        ? preReleaseWordsIn(name.slice(name.indexOf(details.label))).filter((word) => /^(?:alpha|beta|rc)$/.test(word))
        : none;
    const marks = late.length > 0 ? details.marks.concat(late) : details.marks;
    candidates.push({ name, key, marks, strays });
  };
  await inBatches(scheduler, names, (batch) => batch.forEach(add), 256);
  return candidates;
}

const shapeOf = (name: string): string => name.replace(/\d+/g, '0');
const numbersOf = (name: string): string => naturalKey(name.toLowerCase().replace(PLATFORM_NUMBERS, ''));

/**
 * Of one version, names that differ only in their other numbers go by those. Otherwise the shortest wins, so that
 * `app-*` finds the tarball and not its signature.
 */
function isBetter(one: Pick<Candidate, 'name' | 'key'>, other: Pick<Candidate, 'name' | 'key'>): boolean {
  if (one.key !== other.key) return one.key > other.key;
  const [shape, otherShape] = [shapeOf(one.name), shapeOf(other.name)];
  if (shape !== otherShape)
    return shape.length === otherShape.length ? shape < otherShape : shape.length < otherShape.length;
  const [numbers, otherNumbers] = [numbersOf(one.name), numbersOf(other.name)];
  return numbers === otherNumbers ? one.name < other.name : numbers > otherNumbers;
}

/** No name has a version that shows by itself, as with 7z2408-x64.exe. It does if several differ in just a number. */
async function highestOfOneShape(scheduler: Scheduler, names: string[], glob: string): Promise<string | undefined> {
  const stable = filterLong(
    names,
    (name) => /\d/.test(name) && preReleaseWordsIn(name).every((word) => glob.toLowerCase().includes(word)),
  );
  let best: string | undefined;
  await inBatches(
    scheduler,
    stable,
    (batch) => {
      for (const name of batch)
        if (best === undefined || isBetter({ name, key: '' }, { name: best, key: '' })) best = name;
    },
    256,
  );
  const top = best ?? '';
  return stable.some((name) => shapeOf(name) === shapeOf(top) && numbersOf(name) !== numbersOf(top)) ? best : undefined;
}
