// Release pages: a RULES file chooses the files of a directory, and lays them out.
import type { Feature, Job } from '../../listing/model/job';
import { leftOutTest } from './left-out';
import { readRules, rulesPathFor } from './load';
import { applyRules } from './offer';

let last: { job: Job; test: (realPath: string) => boolean } | undefined;

export const RULES: Feature = {
  narrow(job, offer) {
    const path = rulesPathFor(job, offer.directory, offer.all);
    if (path === undefined) return undefined;
    // A walk can meet thousands of files, which would crowd the cache.
    if (job.walk && path !== job.settings.rules) return applyRules(job, readRules(path), offer);
    return job.store
      .remember(`rules ${job.settings.encoding} ${path}`, () => readRules(path))
      .then((rules) => applyRules(job, rules, offer));
  },
  leavesOut(job, realPath) {
    if (job.settings.rules === '') return false;
    if (last?.job !== job) last = { job, test: leftOutTest(job) };
    return last.test(realPath);
  },
};
