// Keeps count of the memory that the requests in one worker hold, so that together they stay within
// `$autols_max_memory`. The built-in engine frees nothing until the client has read the last byte of the reply, so a
// few large listings for slow clients could otherwise exhaust the machine.
//
// A request that may still hold memory while another one runs records a claim: a number of bytes, and whether it is
// working, waiting or sending. It does so before it yields, and when nginx cannot write its reply at once. The claim is
// removed when the request ends. Before a request takes more memory, it adds up the claims of the others and asks
// `fitsBudget`. hosts/nginx/scheduler.ts does the waiting if the answer is no.
//
// Requests share no memory, so the claims are kept in a file, one for each worker. A worker does one thing at a time,
// so that file needs no lock. It is an array of 64-bit floats rather than JSON, because a waiting request reads it
// again and again, and can do so into the same buffer without making garbage.
import { closeFile, openFile, tryStatUntracked, readInto } from '../../platform/disk/untracked';
import { overwrite } from '../../platform/disk/write';
import type { Worker } from './worker';

/** Claims of up to this many bytes have a share of their own, so that large requests never shut them out. */
const SMALL_CLAIM = 4 * 2 ** 20;
/** Small requests may use this fraction of the budget on top of it, and so may the requests that are waiting. */
const EXTRA_SHARE = 1 / 8;

// A request with a claim is either paused in its work, waiting for memory or a lock, or sending its reply.
export const WORKING = 1;
export const WAITING = 2;
export const SENDING = 3;
export type Activity = typeof WORKING | typeof WAITING | typeof SENDING;

// The indexes of the file's header: the identity of the worker, `MemoryUsage.resumeAt`, and the index at which the
// claims end. The claims follow.
const [OWNER, RESUME_AT, END, FIRST_CLAIM] = [0, 1, 2, 3];
// The offsets within one claim: a random ID of the request, its bytes, and its activity.
const [ID, BYTES, ACTIVITY, CLAIM_LENGTH] = [0, 1, 2, 3];
/** The buffer for the file starts with this many numbers, which is enough while only a few requests have claims. */
const SMALLEST_TABLE = 32;

/** The sums of the other requests' claims, in bytes. */
export interface MemoryUsage {
  /** The sum of the claims above `SMALL_CLAIM`, of requests that are working or sending. */
  large: number;
  /** The sum of the other claims of such requests. */
  small: number;
  waiting: number;
  /** Whether another request is still working, and so can be expected to finish and free its memory. */
  isAnyWorking: boolean;
  /**
   * No paused request is to resume before this time, so that nginx can serve other connections. The scheduler keeps it
   * in this file because it concerns all the requests of the worker.
   */
  resumeAt: number;
}

/** One request's access to the budget of its worker. */
export interface MemoryBudget {
  /** Reads the file. Every call returns the same object, updated, to avoid garbage. */
  usageOfOthers(): MemoryUsage;
  /**
   * Adds or replaces this request's claim. A `resumeAt` of 0 leaves that time as it is. Throws if the file cannot be
   * written.
   */
  setClaim(bytes: number, activity: Activity, resumeAt: number): void;
  /** Removes this request's claim, if it has one. */
  removeClaim(): void;
}

export function openMemoryBudget({ filePrefix, identity }: Worker): MemoryBudget {
  const path = filePrefix && `${filePrefix}.budget`;
  // The ID is chosen with the first claim, because the first random number of a request is costly on njs.
  let id = NaN;
  const usage: MemoryUsage = { large: 0, small: 0, waiting: 0, isAnyWorking: false, resumeAt: 0 };
  let hasClaim = false;
  let table = new Float64Array(SMALLEST_TABLE);
  let tableBytes = Buffer.from(table.buffer);

  /**
   * Reads the file into `table`. Returns the index of this request's claim, or the index at which it would be added.
   */
  const read = (): number => {
    const size = (path && tryStatUntracked(path)?.size) || 0;
    // The buffer needs spare space for a header and one more claim. It grows to twice the size, so that this is rare.
    if (tableBytes.length < size + 64) {
      table = new Float64Array(Math.ceil(size / 4) + SMALLEST_TABLE);
      tableBytes = Buffer.from(table.buffer);
    }
    table[OWNER] = 0;
    if (path && size > 0) {
      const descriptor = openFile(path);
      readInto(descriptor, tableBytes, 0, size);
      closeFile(descriptor);
    }
    // A file that is missing, truncated or left by an earlier process with the same ID counts as empty.
    if (table[OWNER] !== identity || !(table[END] * 8 <= size)) table.set([identity, 0, FIRST_CLAIM]);
    let at = FIRST_CLAIM;
    while (at < table[END] && table[at + ID] !== id) at += CLAIM_LENGTH;
    return at;
  };
  const write = (): void => {
    if (path === undefined) throw new Error('neither /tmp nor the cache can be written');
    overwrite(path, tableBytes, table[END] * 8);
  };

  return {
    usageOfOthers() {
      const ownIndex = read();
      usage.large = usage.small = usage.waiting = 0;
      usage.isAnyWorking = false;
      usage.resumeAt = table[RESUME_AT];
      for (let at = FIRST_CLAIM; at < table[END]; at += CLAIM_LENGTH) {
        if (at === ownIndex) continue;
        const bytes = table[at + BYTES];
        usage[table[at + ACTIVITY] === WAITING ? 'waiting' : bytes <= SMALL_CLAIM ? 'small' : 'large'] += bytes;
        usage.isAnyWorking ||= table[at + ACTIVITY] === WORKING;
      }
      return usage;
    },
    setClaim(bytes, activity, resumeAt) {
      if (!hasClaim) id = Math.random();
      const ownIndex = read();
      if (resumeAt > 0) table[RESUME_AT] = resumeAt;
      if (ownIndex === table[END]) {
        table[ownIndex + ID] = id;
        table[END] += CLAIM_LENGTH;
      }
      table[ownIndex + BYTES] = bytes;
      table[ownIndex + ACTIVITY] = activity;
      write();
      hasClaim = true;
    },
    removeClaim() {
      const ownIndex = hasClaim ? read() : Infinity;
      if (!(ownIndex < table[END])) return;
      table.copyWithin(ownIndex, ownIndex + CLAIM_LENGTH, table[END]);
      table[END] -= CLAIM_LENGTH;
      write();
    },
  };
}

/**
 * Whether a request may hold `bytes` beside the others. A request that is alone may exceed the budget, or it could
 * never be served; other limits bound its size. A large request counts as alone if the small ones keep to their share.
 */
export function fitsBudget({ large, small }: MemoryUsage, bytes: number, budget: number): boolean {
  if (large + small === 0 || large + small + bytes <= budget) return true;
  return bytes <= SMALL_CLAIM ? small + bytes <= budget * EXTRA_SHARE : large === 0 && small <= budget * EXTRA_SHARE;
}

/**
 * Whether a request that already holds `bytes` may wait. Waiting requests keep their memory, so they are limited too.
 */
export function fitsWaitingShare({ waiting }: MemoryUsage, bytes: number, budget: number): boolean {
  return waiting + bytes <= budget * EXTRA_SHARE;
}
