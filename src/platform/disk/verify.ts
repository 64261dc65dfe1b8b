// Repeats a read that dependencies.ts has recorded, to find out whether a cached result is still valid. This
// runs when a page or fragment is revalidated, and not on a hit for a fresh page.
import fs from 'fs';
import { kindOf, mayAccess, nativePath, tryLstatUntracked, tryStatUntracked, resolveLinks } from './untracked';
import { includesName } from './directory';
import { hasSettled, identityAt, NAME_SEPARATOR, stampOf, stampOfSums, type Dependency } from './dependencies';

/**
 * `restamped` means that the answer is unchanged, but that the dependency has been given the directory's new stamp.
 * Storing it again saves the next revalidation from reading the directory.
 */
export type Verdict = 'unchanged' | 'restamped' | 'changed';

/** Asks the disk again and compares the answer. A `has` dependency may be updated in place; see `Verdict`. */
export function verifyDependency(dependency: Dependency): Verdict {
  if (dependency[0] !== 'has') return currentAnswer(dependency) === dependency[2] ? 'unchanged' : 'changed';
  const stats = tryStatUntracked(dependency[1]);
  if (!stats) return 'changed';
  if (stampOf(stats) === dependency[4]) return 'unchanged';
  // Something in the directory has changed, so its names have to be read to see whether this one is affected.
  const isSettled = hasSettled(stats.ctimeMs, Date.now());
  try {
    if (includesName(fs.readdirSync(nativePath(dependency[1])), dependency[3]) !== dependency[2]) return 'changed';
  } catch {
    // The page is now rendered again, which runs into the same error and reports it.
    return 'changed';
  }
  if (!isSettled) return 'unchanged';
  dependency[4] = stampOf(stats);
  return 'restamped';
}

function currentAnswer(dependency: Exclude<Dependency, { 0: 'has' }>): string {
  const path = dependency[1];
  switch (dependency[0]) {
    case 'stat':
    case 'lstat':
      return stampOf(dependency[0] === 'stat' ? tryStatUntracked(path) : tryLstatUntracked(path));
    case 'stat each':
    case 'lstat each':
      return stampOfEach(path, dependency[3], dependency[0] === 'stat each', dependency[4]);
    case 'kind':
      return kindOf(tryLstatUntracked(path));
    case 'real':
      return resolveLinks(path) ?? '';
    default:
      return String(mayAccess(path, dependency[0]));
  }
}

/**
 * Returns the stamp that `statEach` would record now, or '' if an entry has gone. Revalidating a page spends nearly all
 * of its time in this loop.
 */
function stampOfEach(directory: string, joined: string, followsLinks: boolean, isUtf8: boolean): string {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- they have no use for `this`
  const statOf = followsLinks ? fs.statSync : fs.lstatSync;
  const names = joined.split(NAME_SEPARATOR);
  let ctimes = 0;
  let sizes = 0;
  let identities = 0;
  try {
    for (let index = 0, count = names.length; index < count; index++) {
      const stats = statOf(isUtf8 ? directory + names[index] : nativePath(directory + names[index]));
      ctimes += stats.ctimeMs;
      sizes += stats.size;
      if (followsLinks) identities += identityAt(index, stats);
    }
    return stampOfSums(ctimes, sizes, identities);
  } catch {
    return '';
  }
}
