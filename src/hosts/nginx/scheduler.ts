// How a request shares its worker: it yields, and keeps within the budget of memory.
import { BASE_MEMORY, collectsGarbage, memoryHeld, memoryOfReply } from '../../platform/engine/memory';
import { messageOf, publicError } from '../../platform/errors';
import { DONE } from '../../platform/scheduler';
import {
  hasRoom,
  hasRoomToWait,
  SENDING,
  WAITING,
  WORKING,
  type Activity,
  type MemoryBudget,
} from '../../request/cache/memory-budget';
import type { Host } from '../../request/model/host';

/** How long a request runs before it lets the others in. */
const TIME_SLICE = 20;
/**
 * Then no long work goes on for this part of that time. nginx accepts one connection in each round of its loop, so
 * a single round would not do.
 */
const REST = 1 / 10;
const LONGEST_POLL = 50;
/** A request waits this long for others that are at work, but only briefly for those that are being read. */
const WAIT_FOR_WORK = 30000;
const WAIT_FOR_READERS = 2000;

export interface SchedulerOptions {
  memoryBudget: MemoryBudget;
  budget: () => number;
  mayYield: () => boolean;
  /** When this round of nginx's event loop began. */
  roundStart: () => number;
  /** Called before each yield. */
  onYield: () => void;
  warn: (message: string) => void;
}

type HostScheduler = Host['scheduler'];

export interface NginxScheduler extends HostScheduler {
  hasYielded(): boolean;
  hasRoomFor(bytes: number): boolean;
  sleep(milliseconds: number): Promise<void>;
  /** Call this once nginx has a reply that it could not write at once. */
  holdWhileSending(bodySize: number): void;
}

function busy(): Error {
  return publicError(503, 'The server is busy with other listings ($autols_max_memory). Try again shortly.');
}

export function createScheduler({
  memoryBudget,
  budget,
  mayYield,
  roundStart,
  onYield,
  warn,
}: SchedulerOptions): NginxScheduler {
  let runningSince = Date.now();
  let hasYielded = false;
  let hasWarned = false;
  let failsFast = false;
  let reserved = 0;

  const held = (): number => Math.max(memoryHeld(), BASE_MEMORY);
  const enter = (bytes: number, activity: Activity, nextTurn = 0): void => {
    try {
      memoryBudget.enter(bytes, activity, nextTurn);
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
  /** From the start of the round, as nginx counts timers. A time far ahead is from before the clock was set back. */
  const timeToTurn = (): number => {
    const left = memoryBudget.others().nextTurn - roundStart();
    return left > WAIT_FOR_READERS ? 0 : left;
  };

  const wait = async (isDone: () => boolean, isWorthIt: () => boolean): Promise<boolean> => {
    if (isDone()) return true;
    const bytes = held();
    if (!mayYield() || !hasRoomToWait(memoryBudget.others(), bytes, budget())) return false;
    enter(bytes, WAITING);
    const deadline = Date.now() + WAIT_FOR_WORK;
    for (let delay = 2; Date.now() < deadline && isWorthIt(); delay = Math.min(2 * delay, LONGEST_POLL)) {
      await sleep(delay);
      for (let left = timeToTurn(); left > 0; left = timeToTurn()) await sleep(left);
      if (isDone()) return true;
    }
    return false;
  };

  const reserveSlowly = async (bytes: number): Promise<void> => {
    let workSeenAt = Date.now();
    const fits = (): boolean => {
      const others = memoryBudget.others();
      if (others.isAnyWorking) workSeenAt = Date.now();
      return hasRoom(others, bytes, budget());
    };
    const isFitting = await wait(fits, () => Date.now() - workSeenAt < WAIT_FOR_READERS);
    if (!isFitting) throw busy();
    reserved = bytes;
  };
  const claim = (bytes: number): Promise<void> => {
    if (bytes <= reserved) return DONE;
    if (hasRoom(memoryBudget.others(), bytes, budget())) {
      reserved = bytes;
      return DONE;
    }
    if (failsFast) throw busy();
    return reserveSlowly(bytes);
  };

  const pause = async (): Promise<void> => {
    // An estimate can fall short.
    await claim(held());
    const nextTurn = Date.now() + Math.ceil(REST * (Date.now() - runningSince));
    enter(reserved, WORKING, Math.max(nextTurn, roundStart() + timeToTurn()));
    // nginx's clock has stood still during this turn, so a longer timer set now would run late by all of it.
    await sleep(1);
    // One that has had its turn sleeps a little longer than those that have not, so that they take turns.
    for (let left = Math.max(timeToTurn(), 0) + 1; left > 0; left = timeToTurn()) await sleep(left);
  };

  return {
    isYieldDue,
    sleep,
    pause: () => (mayYield() ? pause() : DONE),
    yieldIfDue: () => (isYieldDue() ? pause() : DONE),
    // In steps, so that a walk does not read the ledger for each directory.
    reserveMemory: (bytes) =>
      claim(BASE_MEMORY * (1 + Math.ceil((collectsGarbage() ? bytes / 3 : bytes) / BASE_MEMORY))),
    hasRoomFor: (bytes) => bytes < reserved || hasRoom(memoryBudget.others(), bytes + BASE_MEMORY, budget()),
    hasYielded: () => hasYielded,
    waitUntil: (isDone) => wait(isDone, () => true),
    setFailFast(value) {
      failsFast = value;
    },
    holdWhileSending(bodySize) {
      enter(memoryOfReply(bodySize, held()), SENDING);
    },
  };
}
