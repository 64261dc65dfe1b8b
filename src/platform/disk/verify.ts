import fs from 'fs';
import { hasInvalidBytes } from '../text/encoding/bytes';
import { kindOf, mayAccess, nativePath, peek, resolveLinks } from './calls';
import { includesName } from './directory';
import { hasSettled, NAME_SEPARATOR, stampOf, stampOfSums, type Fact } from './evidence';

/** `restamped` holds too, but the fact has been brought up to date, and is worth storing again. */
export type Verdict = 'holds' | 'restamped' | 'changed';

/** Asks the disk again. */
export function verify(fact: Fact): Verdict {
  if (fact[0] !== 'has') return answerNow(fact) === fact[2] ? 'holds' : 'changed';
  const stats = peek(fact[1], true);
  if (!stats) return 'changed';
  if (stampOf(stats) === fact[4]) return 'holds';
  const isSettled = hasSettled(stats.ctimeMs, Date.now());
  try {
    if (includesName(fs.readdirSync(nativePath(fact[1])), fact[3]) !== fact[2]) return 'changed';
  } catch {
    // The render that follows reports it.
    return 'changed';
  }
  if (!isSettled) return 'holds';
  fact[4] = stampOf(stats);
  return 'restamped';
}

function answerNow(fact: Exclude<Fact, { 0: 'has' }>): string {
  const path = fact[1];
  switch (fact[0]) {
    case 'stat':
    case 'lstat':
      return stampOf(peek(path, fact[0] === 'stat'));
    case 'stat each':
    case 'lstat each':
      return stampOfEach(path, fact[3], fact[0] === 'stat each');
    case 'kind':
      return kindOf(peek(path, false));
    case 'real':
      return resolveLinks(path) ?? '';
    default:
      return String(mayAccess(path, fact[0]));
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
