// A worker's budget of memory. The built-in engine frees nothing until the last byte of a reply has been read, so
// every request that may still hold memory when another one runs has a claim in a file. A worker does one thing at
// a time, so that file needs no lock. It is a row of numbers, which a waiting request can read again and again
// without garbage.
import { closeFile, openFile, tryStatUntracked, readInto } from '../../platform/disk/untracked';
import { overwrite } from '../../platform/disk/write';
import type { Worker } from './worker';

/** Requests up to this size have a share of their own, so that large ones never shut them out. */
const SMALL = 4 * 2 ** 20;
/** Of the budget and beside it: one such share for small requests, and one for those that wait. */
const SHARE = 1 / 8;

export const WORKING = 1;
export const WAITING = 2;
export const SENDING = 3;
export type Activity = typeof WORKING | typeof WAITING | typeof SENDING;

// The file starts with these numbers,
const [OWNER, NEXT_TURN, END, FIRST_CLAIM] = [0, 1, 2, 3];
// and each claim has these.
const [ID, BYTES, ACTIVITY, CLAIM_LENGTH] = [0, 1, 2, 3];

/** What the other requests hold. */
export interface Use {
  large: number;
  small: number;
  waiting: number;
  isAnyWorking: boolean;
  /** No long work is to go on before this time. */
  nextTurn: number;
}

export interface MemoryBudget {
  others(): Use;
  /** Throws if the file cannot be written. */
  enter(bytes: number, activity: Activity, nextTurn: number): void;
  leave(): void;
}

export function openMemoryBudget({ prefix, identity }: Worker): MemoryBudget {
  const path = prefix && `${prefix}.budget`;
  const id = Math.random();
  const use: Use = { large: 0, small: 0, waiting: 0, isAnyWorking: false, nextTurn: 0 };
  let hasEntered = false;
  let book = new Float64Array(0);
  let bytesOfBook = Buffer.from(book.buffer);

  /** Returns where this request's claim is, or would go. */
  const read = (): number => {
    const size = (path && tryStatUntracked(path, true)?.size) || 0;
    if (bytesOfBook.length < size + 64) {
      book = new Float64Array(Math.ceil(size / 4) + 32);
      bytesOfBook = Buffer.from(book.buffer);
    }
    book[OWNER] = 0;
    if (path && size > 0) {
      const descriptor = openFile(path);
      readInto(descriptor, bytesOfBook, 0, size);
      closeFile(descriptor);
    }
    if (book[OWNER] !== identity || !(book[END] * 8 <= size)) book.set([identity, 0, FIRST_CLAIM]);
    let at = FIRST_CLAIM;
    while (at < book[END] && book[at + ID] !== id) at += CLAIM_LENGTH;
    return at;
  };
  const write = (): void => {
    if (path === undefined) throw new Error('neither /tmp nor the cache can be written');
    overwrite(path, bytesOfBook, book[END] * 8);
  };

  return {
    others() {
      const own = read();
      use.large = use.small = use.waiting = 0;
      use.isAnyWorking = false;
      use.nextTurn = book[NEXT_TURN];
      for (let at = FIRST_CLAIM; at < book[END]; at += CLAIM_LENGTH) {
        if (at === own) continue;
        const bytes = book[at + BYTES];
        use[book[at + ACTIVITY] === WAITING ? 'waiting' : bytes <= SMALL ? 'small' : 'large'] += bytes;
        use.isAnyWorking ||= book[at + ACTIVITY] === WORKING;
      }
      return use;
    },
    enter(bytes, activity, nextTurn) {
      const own = read();
      if (nextTurn > 0) book[NEXT_TURN] = nextTurn;
      if (own === book[END]) {
        book[own + ID] = id;
        book[END] += CLAIM_LENGTH;
      }
      book[own + BYTES] = bytes;
      book[own + ACTIVITY] = activity;
      write();
      hasEntered = true;
    },
    leave() {
      const own = hasEntered ? read() : Infinity;
      if (!(own < book[END])) return;
      book.copyWithin(own, own + CLAIM_LENGTH, book[END]);
      book[END] -= CLAIM_LENGTH;
      write();
    },
  };
}

/** A request that is alone may pass the budget, or it could never be served. Other limits bound that one. */
export function hasRoom({ large, small }: Use, bytes: number, budget: number): boolean {
  if (large + small === 0 || large + small + bytes <= budget) return true;
  return bytes <= SMALL ? small + bytes <= budget * SHARE : large === 0 && small <= budget * SHARE;
}

export function hasRoomToWait({ waiting }: Use, bytes: number, budget: number): boolean {
  return waiting + bytes <= budget * SHARE;
}
