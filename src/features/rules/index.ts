// Release pages: a RULES file chooses the files of a directory, and lays them out.
import type { Feature, Job } from '../../listing/model/job';
import { leftOutTest } from './left-out';
import { rulesFor } from './load';
import { applyRules } from './offer';

let last: { job: Job; test: (realPath: string) => boolean } | undefined;

export const RULES: Feature = {
  narrow(job, offer) {
    const rules = rulesFor(job, offer.directory, offer.all);
    return rules && applyRules(job, rules, offer);
  },
  leavesOut(job, realPath) {
    if (job.settings.rules === '') return false;
    if (last?.job !== job) last = { job, test: leftOutTest(job) };
    return last.test(realPath);
  },
};
