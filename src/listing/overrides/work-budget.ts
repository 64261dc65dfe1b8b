// The work budget, which limits the work spent on what an uploader or a visitor wrote: reading `.autols` files, and
// matching the globs in those or in a query. Matching is counted in steps (see `StepLimit`), and reading in bytes of
// memory.
//
// Each has two limits. The first applies between two chances to pause, so that the worker stays responsive to other
// requests. The second applies to the whole request. Past either, the request is refused rather than served with
// patterns skipped, so nothing is shown that a pattern might hide.
import { publicError } from '../../platform/errors';
import { NO_SCHEDULER } from '../../platform/scheduler';
import type { Job } from '../model/job';
import type { WorkBudget } from '../model/overrides';

/** The most steps between two chances to pause. */
const MAX_STEPS_BETWEEN_PAUSES = 1e6;
const MAX_STEPS_PER_REQUEST = 250e6;
/** Some loops check many paths and cannot pause. Each path adds this many steps to what they may take. */
const STEPS_PER_PATH = 2000;

/** The most bytes of memory for reading between two pauses. The largest chain takes a little over half of this. */
const MAX_BYTES_BETWEEN_PAUSES = 96 * 2 ** 20;
/** The share of `$autols_max_memory` that one request may spend on reading `.autols` files. */
const READING_SHARE = 1 / 2;

const TOO_LONG = 'Matching the patterns of .autols files or of the query takes too long here.';
const TOO_LARGE = 'The .autols files that this request would read are too large together ($autols_max_memory).';

/** Returns the job's work budget, which is created on first use. Pass it to a glob compiler as its `StepLimit`. */
export function workBudgetOf({ shared }: Job): WorkBudget {
  return (shared.workBudget ??= {
    stepsLeft: MAX_STEPS_BETWEEN_PAUSES,
    stepsGranted: MAX_STEPS_BETWEEN_PAUSES,
    bytesSincePause: 0,
    bytesInTotal: 0,
    limitError: () => publicError(403, TOO_LONG),
  });
}

/** Whether an error was thrown because the work budget ran out. */
export function isWorkLimitError({ message }: Error): boolean {
  return message === TOO_LONG || message === TOO_LARGE;
}

/**
 * The limits for a whole request do not apply to the command line. It works through a whole tree in one job, and shares
 * no worker with others.
 */
const servesRequest = (job: Job): boolean => job.scheduler !== NO_SCHEDULER;

/**
 * Resets the limits that apply between pauses, and throws if the request has used too many steps in all. Call it
 * wherever the job has had a chance to pause.
 */
function renewAllowance(job: Job): void {
  const budget = workBudgetOf(job);
  const used = budget.stepsGranted - budget.stepsLeft;
  if (used > MAX_STEPS_PER_REQUEST && servesRequest(job)) {
    budget.isExhausted = true;
    throw budget.limitError();
  }
  budget.stepsLeft = MAX_STEPS_BETWEEN_PAUSES;
  budget.stepsGranted = used + MAX_STEPS_BETWEEN_PAUSES;
  budget.bytesSincePause = 0;
}

/** Grants the steps for checking one path. Call it before a check that runs outside `forEachWithPauses`. */
export function allowOneMorePath(job: Job): void {
  const budget = workBudgetOf(job);
  budget.stepsLeft += STEPS_PER_PATH;
  budget.stepsGranted += STEPS_PER_PATH;
}

/**
 * Charges the memory that reading a `.autols` file took, and throws if a limit is exceeded. Call it with 0 to check
 * whether another file may be read.
 */
export function chargeReading(job: Job, bytes: number): void {
  const budget = workBudgetOf(job);
  budget.bytesSincePause += bytes;
  budget.bytesInTotal += bytes;
  const limit = servesRequest(job)
    ? Math.max(job.settings.maxMemory * READING_SHARE, MAX_BYTES_BETWEEN_PAUSES)
    : Infinity;
  if (budget.bytesInTotal > limit) budget.isExhausted = true;
  if (budget.bytesSincePause > MAX_BYTES_BETWEEN_PAUSES || budget.bytesInTotal > limit)
    throw publicError(403, TOO_LARGE);
}

type Work<T> = (item: T, index: number) => void;

/**
 * Calls `work` for each item, for work that matches untrusted globs. Any one item may take long, so this can pause
 * after each, and each gets a new allowance of steps. It creates no promise unless it pauses: a walk calls it for every
 * directory, and each promise takes kilobytes on the built-in engine.
 */
export function forEachWithPauses<T>(job: Job, items: T[], work: Work<T>): Promise<void> {
  const next = workUntilDue(job, items, work, 0);
  return next < items.length ? continueWithPauses(job, items, work, next) : job.scheduler.yieldIfDue();
}

async function continueWithPauses<T>(job: Job, items: T[], work: Work<T>, from: number): Promise<void> {
  for (let next = from; next < items.length; next = workUntilDue(job, items, work, next))
    await job.scheduler.yieldIfDue();
  await job.scheduler.yieldIfDue();
}

/** Works through the items until a pause is due. It returns the index of the first item that is still to do. */
function workUntilDue<T>(job: Job, items: T[], work: Work<T>, from: number): number {
  renewAllowance(job);
  for (let index = from; index < items.length; index++) {
    work(items[index], index);
    renewAllowance(job);
    if (job.scheduler.isYieldDue()) return index + 1;
  }
  return items.length;
}
