// Release pages: a RULES file chooses the files of a directory, and lays them out.
import type { Contents } from '../../listing/model/entries';
import type { Feature, Job } from '../../listing/model/job';
import type { VisibleDirectory } from '../../listing/model/listing';
import { findFile } from '../../listing/scan/any-case';
import { scanFileNames } from '../../listing/scan/scan';
import { leftOutTest } from './left-out';
import { isMissingRules, readRules, rulesPathFor } from './load';
import type { Rules } from './model';
import { applyRules } from './apply';

/** How often the RULES file is looked for, if it keeps being renamed between the look and the read. */
const MAX_ATTEMPTS = 8;

let last: { job: Job; test: (realPath: string) => boolean } | undefined;

async function narrowByRules(job: Job, visibleDirectory: VisibleDirectory): Promise<VisibleDirectory> {
  let rules: Rules | undefined;
  let names: Contents = visibleDirectory.all;
  for (let attempt = 1; ; attempt++) {
    try {
      const path = rulesPathFor(job, visibleDirectory.directory, names);
      if (path !== undefined) rules = await rememberedRules(job, path);
      break;
    } catch (error) {
      if (!isMissingRules(error) || job.settings.rules.startsWith('/') || attempt === MAX_ATTEMPTS) throw error;
      // Only a new look can tell whether the directory has no RULES now, or has them under another spelling.
      names = scanFileNames(visibleDirectory.directory);
    }
  }
  return rules ? applyRules(job, rules, visibleDirectory) : visibleDirectory;
}

function rememberedRules(job: Job, path: string): Promise<Rules> | Rules {
  // A walk can meet thousands of files, which would crowd the cache.
  if (job.walk && path !== job.settings.rules) return readRules(path);
  return job.store.remember(`rules ${job.settings.encoding} ${path}`, () => readRules(path));
}

export const RULES: Feature = {
  narrow(job, visibleDirectory) {
    const wanted = job.settings.rules;
    const hasRules = wanted.startsWith('/') || (wanted !== '' && findFile(visibleDirectory.all, wanted) !== undefined);
    return hasRules ? narrowByRules(job, visibleDirectory) : undefined;
  },
  leavesOut(job, realPath) {
    if (job.settings.rules === '') return false;
    if (last?.job !== job) last = { job, test: leftOutTest(job) };
    return last.test(realPath);
  },
};
