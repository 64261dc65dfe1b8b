// Keeps a symbolic link from exposing a file that the RULES of another directory hide.
import type { Job } from '../../listing/model/job';
import { scanFileNames } from '../../listing/scan/scan';
import { dictionary } from '../../platform/engine/arrays';
import { messageOf } from '../../platform/errors';
import { baseName, directoryOf } from '../../platform/text/parsing/paths';
import { rulesTaking } from './assign';
import { rulesFor } from './load';

/**
 * Returns a test of whether a file, given by its real path, is kept off the page of the directory that it is really in.
 * Each directory's RULES are read once. If they cannot be read, all its files count as left out.
 */
export function createLeftOutTest(job: Job): (realPath: string) => boolean {
  const tests = dictionary<(name: string) => boolean>();
  const testFor = (path: string): ((name: string) => boolean) => {
    try {
      const directory = { path, realPath: path, uri: '' };
      const rules = rulesFor(job, directory, scanFileNames(directory));
      return (name) => rules !== undefined && rulesTaking(rules, name)[0]?.kind !== 'list';
    } catch (error) {
      job.warn(`links into ${path} are not followed, as its rules are unknown: ${messageOf(error)}`);
      return () => true;
    }
  };
  return (realPath) => (tests[directoryOf(realPath)] ??= testFor(directoryOf(realPath)))(baseName(realPath));
}
