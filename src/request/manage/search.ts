// Searches the whole tree for files by name. A RULES file or a symbolic link in any directory can make a file in any
// other directory trusted, and nothing near that file tells of it.
import type { Job } from '../../listing/model/job';
import { readNames } from '../../platform/disk/directory';
import { mayAccess, tryLstatUntracked } from '../../platform/disk/untracked';
import { cannotJudge } from './model';

/** Returns the paths of all entries but directories that have one of these names, in any letter case. */
export function findInTree({ settings, root }: Job, names: string[]): string[] {
  const wanted = names.map((name) => name.toLowerCase());
  const directories = wanted.length > 0 ? [root.realPath] : [];
  const deadline = Date.now() + settings.maxTime;
  const found: string[] = [];
  let entryCount = 0;
  for (let next = 0; next < directories.length; next++) {
    if (next > settings.maxDirectories || entryCount > settings.maxEntries || Date.now() > deadline)
      throw cannotJudge(
        `the search for ${names.join(', ')} is over $autols_max_directories, $autols_max_entries or $autols_max_time`,
      );
    const path = directories[next];
    if (!mayAccess(path, 'list')) continue;
    const { files, directories: subdirectories, others, joinedNames } = readNames(path);
    entryCount += files.length + subdirectories.length + others.length;
    const isDirectory = (name: string): boolean => tryLstatUntracked(path + name)?.isDirectory() === true;
    for (const name of subdirectories.concat(others.filter(isDirectory))) directories.push(`${path}${name}/`);
    if (!wanted.some((name) => joinedNames.includes(`/${name}/`))) continue;
    for (const name of files.concat(others)) if (wanted.includes(name.toLowerCase())) found.push(path + name);
  }
  return found;
}
