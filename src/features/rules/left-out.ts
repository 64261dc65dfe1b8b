import type { Job } from '../../listing/model/job';
import { scanFileNames } from '../../listing/scan/scan';
import { dictionary } from '../../platform/engine/arrays';
import { messageOf } from '../../platform/errors';
import { baseName, directoryOf } from '../../platform/text/parsing/paths';
import { rulesTaking } from './assign';
import { rulesFor } from './load';

/** For links: whether the RULES of the directory that a file really is in keep it off that directory's page. */
export function leftOutTest(job: Job): (realPath: string) => boolean {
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
