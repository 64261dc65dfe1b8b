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
/** For all the files that one page prints. */
export const MAX_PRINTFILE_SIZE = 4 * 2 ** 20;

interface RulesFault extends AppError {
  /** The file was not there, which may only mean that it has been renamed since the scan. */
  isMissing: boolean;
}

function rulesFault(message: string, isMissing: boolean): RulesFault {
  return Object.assign(appError(`$autols_rules: ${message}`), { isMissing });
}

export function isMissingRules(error: unknown): boolean {
  return (error as Partial<RulesFault>).isMissing === true;
}

export function readRules(path: string): Rules {
  try {
    const source = readTextFile(path, MAX_RULES_SIZE);
    if (source.split('\n', MAX_RULES_LINES + 2).length > MAX_RULES_LINES + 1)
      throw new Error(`it is over the limit of ${MAX_RULES_LINES} lines`);
    return parseRules(path, source);
  } catch (error) {
    throw rulesFault(`cannot read ${path}: ${messageOf(error)}`, errorCode(error) === 'ENOENT');
  }
}

/**
 * The rules for a directory, if it has any. A RULES file that is there but cannot be used is a fault,
 * since the ordinary listing would show what it ignores.
 */
export function rulesFor(job: Job, directory: Directory, all: Contents): Rules | undefined {
  const path = rulesPathFor(job, directory, all);
  return path === undefined ? undefined : readRules(path);
}

export function rulesPathFor(job: Job, directory: Directory, all: Contents): string | undefined {
  const wanted = job.settings.rules;
  if (wanted === '' || wanted.startsWith('/')) return wanted === '' ? undefined : wanted;
  const name = findFile(all, wanted);
  if (name === undefined) return undefined;
  const path = directory.path + name;
  const realPath = tryRealPath(path);
  if (!isInTree(job, realPath)) {
    const isMissing = realPath === undefined && !all.known[name]?.isBroken;
    throw rulesFault(`${path} is a dangling link, or lies outside the tree`, isMissing);
  }
  return name !== wanted && isScript(path) ? undefined : path;
}

/** Every Debian source tree has a makefile called "rules". */
function isScript(path: string): boolean {
  try {
    return readStart(path, 2).toString() === '#!';
  } catch {
    return false;
  }
}

/** The text that `printfile` prints. Throws if there is none that it may read. */
export function readPrintFile(rules: Rules, name: string, job: Job | undefined): string {
  const home = directoryOf(rules.path);
  const path = name.startsWith('/') ? name : home + name;
  const realPath = tryRealPath(path);
  if (realPath === undefined) throw new Error('there is no such file');
  const allowed = [`${tryRealPath(home) ?? home}/`, job?.root.realPath];
  if (!allowed.some((top) => top !== undefined && realPath.startsWith(top)))
    throw new Error('it lies outside the directory of the RULES file and the root of the location');
  // The rules may name a hidden file, but whoever replaces that with a link may not.
  if (job && tryLstat(path)?.isSymbolicLink() && whyTargetIsHidden(job, realPath))
    throw new Error('it is a link to something hidden');
  return readTextFile(realPath, MAX_PRINTFILE_SIZE);
}
