// The scheduler lets a long request share its nginx worker with the others, both in time and in memory.
//
// Time. A worker has one thread, so while autols renders, it serves nobody else. Long loops therefore call
// `yieldIfDue`, which pauses the request on a timer once it has run for `TIME_SLICE`. The pause also sets a time,
// `resumeAt`, before which no paused request of this worker goes on. Without that, several long requests would fill
// each other's pauses and short ones would still have to wait.
//
// Memory. Before a step that needs much memory, a request calls `reserveMemory`. If the amount does not fit beside the
// claims of the other requests (see request/cache/memory-budget.ts), it waits, and in the end answers 503. Its own
// claim is written only when it yields or its reply is slow to send, because no other request can run before that.
//
// Requests cannot wake each other, so all waiting, for memory or for a lock, is polling with a growing delay. All times
// are in milliseconds.
import { BASE_MEMORY, collectsGarbage, memoryHeld, memoryOfReply } from '../../platform/engine/memory';
import { messageOf, publicError } from '../../platform/errors';
import { DONE } from '../../platform/scheduler';
import {
  fitsBudget,
  fitsWaitingShare,
  SENDING,
  WAITING,
  WORKING,
  type Activity,
  type MemoryBudget,
} from '../../request/cache/memory-budget';
import type { Host } from '../../request/model/host';

/** A request runs for this long before it lets the others in. */
const TIME_SLICE = 20;
/**
 * After a request has run, all long work pauses for this fraction of the time that it ran. nginx accepts only one
 * connection in each iteration of its event loop, so pausing for a single iteration would not be enough.
 */
const PAUSE_RATIO = 1 / 10;
/** The delay between two polls of a waiting request doubles up to this limit. */
const LONGEST_POLL = 50;
/** A request waits at most this long for other requests that are still working. */
const WAIT_FOR_WORK = 30000;
/** A request waits only this long for memory that is held by finished replies, since slow clients may take any time. */
const WAIT_FOR_READERS = 2000;
/** A request is taken to allocate at most this many bytes in a millisecond. A listing allocates about a fifth of it. */
const FASTEST_GROWTH = 2 ** 20;

export interface SchedulerOptions {
  memoryBudget: MemoryBudget;
  /** Returns `$autols_max_memory` in bytes. */
  budget: () => number;
  /** Whether it is safe for this request to yield. If not, it never pauses or waits. */
  mayYield: () => boolean;
  /** Returns when the current iteration of nginx's event loop began. nginx counts timers from that time. */
  eventLoopTime: () => number;
  /** The scheduler calls this before each yield. */
  onYield: () => void;
  warn: (message: string) => void;
}

type HostScheduler = Host['scheduler'];

export interface NginxScheduler extends HostScheduler {
  hasYielded(): boolean;
  /** Whether this many bytes would fit into the memory budget now. It reserves nothing. */
  hasMemoryFor(bytes: number): boolean;
  /** Yields for a fixed time, without recording a claim on memory. */
  sleep(milliseconds: number): Promise<void>;
  /** Records a claim for the memory of a reply. Call this once nginx has a reply that it could not write at once. */
  claimWhileSending(bodySize: number): void;
}

function busyError(): Error {
  return publicError(503, 'The server is busy with other listings ($autols_max_memory). Try again shortly.');
}

export function createScheduler({
  memoryBudget,
  budget,
  mayYield,
  eventLoopTime,
  onYield,
  warn,
}: SchedulerOptions): NginxScheduler {
  let runningSince = Date.now();
  let hasYielded = false;
  let hasWarned = false;
  let failsFast = false;
  let reserved = 0;
  let measureAt = 0;

  const heldBytes = (): number => Math.max(memoryHeld(), BASE_MEMORY);
  /** Records this request's claim. If that fails, the request goes on without one, and warns once. */
  const setClaim = (bytes: number, activity: Activity, resumeAt = 0): void => {
    try {
      memoryBudget.setClaim(bytes, activity, resumeAt);
    } catch (error) {
      if (!hasWarned) warn(`$autols_max_memory is not kept: ${messageOf(error)}`);
      hasWarned = true;
    }
  };
  // Only a timer yields: njs runs promises and "asynchronous" file calls without leaving the request.
  const sleep = (milliseconds: number): Promise<void> => {
    onYield();
    hasYielded = true;
    return new Promise((resolve) => {
      setTimeout(() => {
        runningSince = Date.now();
        resolve();
      }, milliseconds);
    });
  };
  const isYieldDue = (): boolean => Date.now() - runningSince >= TIME_SLICE && mayYield();
  /**
   * Returns how long paused requests still have to wait, counted from the start of this iteration of the event loop, as
   * nginx counts timers. A time far ahead is ignored, because it was stored before the clock was set back.
   */
  const timeUntilResume = (): number => {
    const left = memoryBudget.usageOfOthers().resumeAt - eventLoopTime();
    return left > WAIT_FOR_READERS ? 0 : left;
  };

  /** Polls until `isDone` returns true. Returns false if the request may not wait, or if it has given up. */
  const wait = async (isDone: () => boolean, shouldKeepWaiting: () => boolean): Promise<boolean> => {
    if (isDone()) return true;
    const bytes = heldBytes();
    if (!mayYield() || !fitsWaitingShare(memoryBudget.usageOfOthers(), bytes, budget())) return false;
    setClaim(bytes, WAITING);
    const deadline = Date.now() + WAIT_FOR_WORK;
    for (let delay = 2; Date.now() < deadline && shouldKeepWaiting(); delay = Math.min(2 * delay, LONGEST_POLL)) {
      await sleep(delay);
      for (let left = timeUntilResume(); left > 0; left = timeUntilResume()) await sleep(left);
      if (isDone()) return true;
    }
    return false;
  };

  /** Waits for memory, and answers 503 if no other request has been working for a while or the wait takes too long. */
  const waitForMemory = async (bytes: number): Promise<void> => {
    let workSeenAt = Date.now();
    const fits = (): boolean => {
      const usageOfOthers = memoryBudget.usageOfOthers();
      if (usageOfOthers.isAnyWorking) workSeenAt = Date.now();
      return fitsBudget(usageOfOthers, bytes, budget());
    };
    const doesFit = await wait(fits, () => Date.now() - workSeenAt < WAIT_FOR_READERS);
    if (!doesFit) throw busyError();
    reserved = bytes;
  };
  /** A request that is alone always fits, which saves reading the setting. */
  const fitsNow = (bytes: number): boolean => {
    const usage = memoryBudget.usageOfOthers();
    return usage.large + usage.small === 0 || fitsBudget(usage, bytes, budget());
  };
  /** Raises this request's reservation to `bytes`. It is not `async`, so that the usual case makes no new promise. */
  const reserve = (bytes: number): Promise<void> => {
    if (bytes <= reserved) return DONE;
    if (fitsNow(bytes)) {
      reserved = bytes;
      return DONE;
    }
    if (failsFast) throw busyError();
    return waitForMemory(bytes);
  };

  const pause = async (): Promise<void> => {
    // The reservation was an estimate, and the request may hold more by now. Measuring that takes milliseconds for a
    // large request, so it is put off for as long as the request cannot have outgrown its reservation.
    if (Date.now() >= measureAt) {
      const held = heldBytes();
      await reserve(held);
      measureAt = Date.now() + (reserved - held) / FASTEST_GROWTH;
    }
    const resumeAt = Date.now() + Math.ceil(PAUSE_RATIO * (Date.now() - runningSince));
    setClaim(reserved, WORKING, Math.max(resumeAt, eventLoopTime() + timeUntilResume()));
    // nginx's cached clock has stood still while this request ran, so a longer timer set now would be off by all that
    // time. A short sleep comes first, which lets nginx update its clock.
    await sleep(1);
    // A request that has just run sleeps a millisecond longer than those that were already paused, so that they go
    // first.
    for (let left = Math.max(timeUntilResume(), 0) + 1; left > 0; left = timeUntilResume()) await sleep(left);
  };

  return {
    isYieldDue,
    sleep,
    pause: () => (mayYield() ? pause() : DONE),
    yieldIfDue: () => (isYieldDue() ? pause() : DONE),
    // The amount is rounded up to steps of `BASE_MEMORY`, so that walking a tree does not read the budget's file for
    // each directory. The estimate is for the built-in engine; QuickJS collects garbage and is counted at a third of
    // it.
    reserveMemory: (bytes) =>
      reserve(BASE_MEMORY * (1 + Math.ceil((collectsGarbage() ? bytes / 3 : bytes) / BASE_MEMORY))),
    hasMemoryFor: (bytes) => bytes < reserved || fitsNow(bytes + BASE_MEMORY),
    hasYielded: () => hasYielded,
    waitUntil: (isDone) => wait(isDone, () => true),
    setFailFast(value) {
      failsFast = value;
    },
    claimWhileSending(bodySize) {
      setClaim(memoryOfReply(bodySize, heldBytes()), SENDING);
    },
  };
}
