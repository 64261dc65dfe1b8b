// Finds the directories that have a release page, and the files that those pages show as the operator's own HTML.
// request/manage/ needs both, so that no upload can take the place of such a file.
import type { Directory } from '../../listing/model/entries';
import type { Job } from '../../listing/model/job';
import { scanFileNames } from '../../listing/scan/scan';
import { flatMap } from '../../platform/engine/arrays';
import { baseName, directoryOf } from '../../platform/text/parsing/paths';
import { isScript, readRules, rulesPathFor } from './load';

/**
 * Returns the paths of the RULES files and of all that they print. `candidates` must include every file of the tree
 * with the name that `$autols_rules` gives. Throws if a RULES file cannot be read.
 */
export function filesOfRules({ settings }: Job, candidates: string[]): string[] {
  const { rules } = settings;
  const isRules = (path: string): boolean =>
    baseName(path) === rules || (baseName(path).toLowerCase() === rules.toLowerCase() && !isScript(path));
  return flatMap(rules.startsWith('/') ? [rules] : candidates.filter(isRules), (path) => {
    const printed = readRules(path).rules.filter(({ kind }) => kind === 'printfile');
    return [
      path,
      ...printed.map(({ argument }) => (argument.startsWith('/') ? argument : directoryOf(path) + argument)),
    ];
  });
}

/** Whether a directory is shown as a release page, which lists no subdirectories. */
export function hasRules(job: Job, directory: Directory): boolean {
  return job.settings.rules !== '' && rulesPathFor(job, directory, scanFileNames(directory)) !== undefined;
}
