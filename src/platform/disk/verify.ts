import fs from 'fs';
import { hasInvalidBytes } from '../text/encoding/bytes';
import { kindOf, mayAccess, nativePath, tryStatUntracked, resolveLinks } from './untracked';
import { includesName } from './directory';
import { hasSettled, NAME_SEPARATOR, stampOf, stampOfSums, type Dependency } from './dependencies';

/** `restamped` holds too, but the fact has been brought up to date, and is worth storing again. */
export type Verdict = 'holds' | 'restamped' | 'changed';

/** Asks the disk again. */
export function verify(dependency: Dependency): Verdict {
  if (dependency[0] !== 'has') return answerNow(dependency) === dependency[2] ? 'holds' : 'changed';
  const stats = tryStatUntracked(dependency[1], true);
  if (!stats) return 'changed';
  if (stampOf(stats) === dependency[4]) return 'holds';
  const isSettled = hasSettled(stats.ctimeMs, Date.now());
  try {
    if (includesName(fs.readdirSync(nativePath(dependency[1])), dependency[3]) !== dependency[2]) return 'changed';
  } catch {
    // The render that follows reports it.
    return 'changed';
  }
  if (!isSettled) return 'holds';
  dependency[4] = stampOf(stats);
  return 'restamped';
}

function answerNow(dependency: Exclude<Dependency, { 0: 'has' }>): string {
  const path = dependency[1];
  switch (dependency[0]) {
    case 'stat':
    case 'lstat':
      return stampOf(tryStatUntracked(path, dependency[0] === 'stat'));
    case 'stat each':
    case 'lstat each':
      return stampOfEach(path, dependency[3], dependency[0] === 'stat each');
    case 'kind':
      return kindOf(tryStatUntracked(path, false));
    case 'real':
      return resolveLinks(path) ?? '';
    default:
      return String(mayAccess(path, dependency[0]));
  }
}

/** Nearly all the time of a check is spent here. The result is empty if an entry has gone. */
function stampOfEach(directory: string, joined: string, followsLinks: boolean): string {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- they have no use for `this`
  const statOf = followsLinks ? fs.statSync : fs.lstatSync;
  const isUtf8 = !hasInvalidBytes(directory) && !hasInvalidBytes(joined);
  let ctimes = 0;
  let sizes = 0;
  try {
    for (const name of joined.split(NAME_SEPARATOR)) {
      const stats = statOf(isUtf8 ? directory + name : nativePath(directory + name));
      ctimes += stats.ctimeMs;
      sizes += stats.size;
    }
    return stampOfSums(ctimes, sizes);
  } catch {
    return '';
  }
}
