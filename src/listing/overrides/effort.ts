// Bounds the work on what an uploader or a visitor wrote: `.autols` files, and the globs in those or in a query.
// There are two bounds. One holds between two chances to pause, so that the worker stays free for others. The other
// holds for the whole request. Past either, the request is refused, so nothing is shown that a pattern might hide.
import { publicError } from '../../platform/errors';
import { NO_SCHEDULER } from '../../platform/scheduler';
import type { Job } from '../model/job';
import type { Effort } from '../model/overrides';

const MAX_STEPS_AT_ONCE = 1e6;
const MAX_STEPS_PER_REQUEST = 250e6;
/** Some loops judge many paths and cannot pause. Each path adds this to what they may take. */
const STEPS_PER_PATH = 2000;

/** In bytes of memory. The largest chain of files takes a little over half of this. */
const MAX_READING_AT_ONCE = 96 * 2 ** 20;
/** The part of `$autols_max_memory` that one request may spend on reading such files. */
const READING_SHARE = 1 / 2;

const TOO_LONG = 'Matching the patterns of .autols files or of the query takes too long here.';
const TOO_LARGE = 'The .autols files that this request would read are too large together ($autols_max_memory).';

export function effortOf({ shared }: Job): Effort {
  return (shared.workBudget ??= {
    stepsLeft: MAX_STEPS_AT_ONCE,
    stepsGranted: MAX_STEPS_AT_ONCE,
    readingAtOnce: 0,
    readingInAll: 0,
    limitError: () => publicError(403, TOO_LONG),
  });
}

export function isWorkLimitError({ message }: Error): boolean {
  return message === TOO_LONG || message === TOO_LARGE;
}

/** The command line works through a whole tree in one job, and has no worker to share. */
const servesRequest = (job: Job): boolean => job.scheduler !== NO_SCHEDULER;

/** Call this where the job has had a chance to pause. */
function renewEffort(job: Job): void {
  const effort = effortOf(job);
  const used = effort.stepsGranted - effort.stepsLeft;
  if (used > MAX_STEPS_PER_REQUEST && servesRequest(job)) {
    effort.isSpent = true;
    throw effort.limitError();
  }
  effort.stepsLeft = MAX_STEPS_AT_ONCE;
  effort.stepsGranted = used + MAX_STEPS_AT_ONCE;
  effort.readingAtOnce = 0;
}

/** Call this before a path is judged outside of `forEachWithPauses`. */
export function allowOneMorePath(job: Job): void {
  const effort = effortOf(job);
  effort.stepsLeft += STEPS_PER_PATH;
  effort.stepsGranted += STEPS_PER_PATH;
}

/** Counts the memory that reading a `.autols` file took. With 0, it asks whether another may be read. */
export function countReading(job: Job, bytes: number): void {
  const effort = effortOf(job);
  effort.readingAtOnce += bytes;
  effort.readingInAll += bytes;
  const limit = servesRequest(job) ? Math.max(job.settings.maxMemory * READING_SHARE, MAX_READING_AT_ONCE) : Infinity;
  if (effort.readingInAll > limit) effort.isSpent = true;
  if (effort.readingAtOnce > MAX_READING_AT_ONCE || effort.readingInAll > limit) throw publicError(403, TOO_LARGE);
}

type Work<T> = (item: T, at: number) => void;

/**
 * For work that matches such patterns. Any one item may take long, so it can pause after each. It makes no promise
 * unless it pauses: a walk comes here for every directory, and each promise takes kilobytes on the built-in engine.
 */
export function forEachWithPauses<T>(job: Job, items: T[], work: Work<T>): Promise<void> {
  const next = workUntilDue(job, items, work, 0);
  return next < items.length ? goOnWithPauses(job, items, work, next) : job.scheduler.yieldIfDue();
}

async function goOnWithPauses<T>(job: Job, items: T[], work: Work<T>, from: number): Promise<void> {
  for (let next = from; next < items.length; next = workUntilDue(job, items, work, next))
    await job.scheduler.yieldIfDue();
  await job.scheduler.yieldIfDue();
}

/** Returns the index of the first item that is still to do. */
function workUntilDue<T>(job: Job, items: T[], work: Work<T>, from: number): number {
  renewEffort(job);
  for (let at = from; at < items.length; at++) {
    work(items[at], at);
    renewEffort(job);
    if (job.scheduler.isYieldDue()) return at + 1;
  }
  return items.length;
}
