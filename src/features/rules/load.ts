// Finds and reads RULES files, which lay a directory out as a release page (see docs/rules.md), and the files that
// their `printfile` rules include.
import type { Contents, Directory } from '../../listing/model/entries';
import type { Job } from '../../listing/model/job';
import { findFile } from '../../listing/scan/any-case';
import { isInTree, whyTargetIsHidden } from '../../listing/visibility/decision';
import { errorCode } from '../../platform/disk/untracked';
import { readStart, tryLstat, tryRealPath } from '../../platform/disk/tracked';
import { readTextFile } from '../../platform/disk/text-file';
import { appError, messageOf, type AppError } from '../../platform/errors';
import { directoryOf } from '../../platform/text/parsing/paths';
import type { Rules } from './model';
import { parseRules } from './parse';

const MAX_RULES_SIZE = 2 ** 20;
const MAX_RULES_LINES = 10000;
/** The limit for all the files that one page prints, together. */
export const MAX_PRINTFILE_SIZE = 4 * 2 ** 20;

interface RulesError extends AppError {
  /** The file did not exist, which may only mean that it has been renamed since the scan. */
  isMissing: boolean;
}

function rulesError(message: string, isMissing: boolean): RulesError {
  return Object.assign(appError(`$autols_rules: ${message}`), { isMissing });
}

export function isMissingRulesError(error: unknown): boolean {
  return (error as Partial<RulesError>).isMissing === true;
}

export function readRules(path: string): Rules {
  try {
    const source = readTextFile(path, MAX_RULES_SIZE);
    if (source.split('\n', MAX_RULES_LINES + 2).length > MAX_RULES_LINES + 1)
      throw new Error(`it is over the limit of ${MAX_RULES_LINES} lines`);
    return parseRules(path, source);
  } catch (error) {
    throw rulesError(`cannot read ${path}: ${messageOf(error)}`, errorCode(error) === 'ENOENT');
  }
}

/**
 * Returns the rules for a directory, if it has any. A RULES file that exists but cannot be used is an error, because
 * falling back to the ordinary listing would show the files that it ignores.
 */
export function rulesFor(job: Job, directory: Directory, all: Contents): Rules | undefined {
  const path = rulesPathFor(job, directory, all);
  return path === undefined ? undefined : readRules(path);
}

/** Returns the path of a directory's RULES file, if any. Throws if it is a symbolic link that cannot be followed. */
export function rulesPathFor(job: Job, directory: Directory, all: Contents): string | undefined {
  const wanted = job.settings.rules;
  if (wanted === '' || wanted.startsWith('/')) return wanted === '' ? undefined : wanted;
  const name = findFile(all, wanted);
  if (name === undefined) return undefined;
  const path = directory.path + name;
  const realPath = tryRealPath(path);
  if (!isInTree(job, realPath)) {
    const isMissing = realPath === undefined && !all.entryByName[name]?.isBroken;
    throw rulesError(`${path} is a dangling link, or lies outside the tree`, isMissing);
  }
  return name !== wanted && isScript(path) ? undefined : path;
}

/** Recognises a script. RULES is found in any letter case, and every Debian source has a makefile called "rules". */
export function isScript(path: string): boolean {
  try {
    return readStart(path, 2).toString() === '#!';
  } catch {
    return false;
  }
}

/**
 * Returns the text that `printfile` prints. Throws unless the file lies below the directory of the RULES file or the
 * location's root. Without a `job`, only the first of these is allowed.
 */
export function readPrintFile(rules: Rules, name: string, job: Job | undefined): string {
  const rulesDirectory = directoryOf(rules.path);
  const path = name.startsWith('/') ? name : rulesDirectory + name;
  const realPath = tryRealPath(path);
  if (realPath === undefined) throw new Error('there is no such file');
  const allowed = [`${tryRealPath(rulesDirectory) ?? rulesDirectory}/`, job?.root.realPath];
  if (!allowed.some((top) => top !== undefined && realPath.startsWith(top)))
    throw new Error('it lies outside the directory of the RULES file and the root of the location');
  // The rules may name a hidden file. But someone who swaps that file for a symbolic link must not reach another.
  if (job && tryLstat(path)?.isSymbolicLink() && whyTargetIsHidden(job, realPath))
    throw new Error('it is a link to something hidden');
  return readTextFile(realPath, MAX_PRINTFILE_SIZE);
}
