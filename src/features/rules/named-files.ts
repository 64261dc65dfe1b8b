// Finds the files that release pages show as the operator's own HTML, so that no upload can take their place.
import type { Job } from '../../listing/model/job';
import { readNames } from '../../platform/disk/directory';
import { mayAccess, tryLstatUntracked } from '../../platform/disk/untracked';
import { flatMap } from '../../platform/engine/arrays';
import { appError } from '../../platform/errors';
import { directoryOf } from '../../platform/text/parsing/paths';
import { isScript, readRules } from './load';

/**
 * Returns the paths of the RULES files and of all that they print. A RULES file may print a file from anywhere in the
 * tree, so the whole tree is searched for them. Throws if one cannot be read.
 */
export function filesOfRules(job: Job): string[] {
  const { rules } = job.settings;
  if (rules === '') return [];
  return flatMap(rules.startsWith('/') ? [rules] : findRulesFiles(job), (path) => {
    const printed = readRules(path).rules.filter(({ kind }) => kind === 'printfile');
    return [
      path,
      ...printed.map(({ argument }) => (argument.startsWith('/') ? argument : directoryOf(path) + argument)),
    ];
  });
}

function findRulesFiles({ settings, root }: Job): string[] {
  const wanted = settings.rules.toLowerCase();
  const directories = [root.realPath];
  const found: string[] = [];
  for (let next = 0; next < directories.length; next++) {
    if (next > settings.maxDirectories)
      throw appError('cannot look for RULES files in more directories than $autols_max_directories');
    const path = directories[next];
    if (!mayAccess(path, 'list')) continue;
    const names = readNames(path);
    const isDirectory = (name: string): boolean => tryLstatUntracked(path + name)?.isDirectory() === true;
    for (const name of names.directories.concat(names.others.filter(isDirectory))) directories.push(`${path}${name}/`);
    if (!names.joinedNames.includes(`/${wanted}/`)) continue;
    const isRules = (name: string): boolean =>
      name === settings.rules || (name.toLowerCase() === wanted && !isScript(path + name));
    for (const name of names.files.concat(names.others)) if (isRules(name)) found.push(path + name);
  }
  return found;
}
