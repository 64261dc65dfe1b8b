import { cacheOf } from '../cache/find';
import { createLocks } from '../cache/locks';
import { DONE } from '../pace';
import type { Host } from '../reply/host';
import type { Request } from '../request/request';
import { oneLine } from '../text/escape';
import { readVariable } from './request';

/** How long a request runs before it lets the others in. */
const TIME_SLICE = 25;
const LONGEST_WAIT = 60000;
const LONGEST_POLL = 50;

const ignore = (): void => undefined;

export function logLine(message: string): string {
  return `autols: ${oneLine(message)}`;
}

export interface NginxHost extends Host {
  /** Call this last, after the reply has been handed to nginx. */
  finish(): Promise<void>;
}

export function hostFor(r: NginxHTTPRequest, request: Request): NginxHost {
  const locks = createLocks();
  // Runs once the reply has been sent or the client has gone, which is when the memory is freed.
  njs.on('exit', () => {
    locks.unlockAll();
  });

  let runningSince = Date.now();
  let hasYielded = false;
  // Only a timer yields: njs runs promises and "asynchronous" file calls without leaving the request.
  const sleep = (milliseconds: number): Promise<void> => {
    locks.renew();
    hasYielded = true;
    return new Promise((resolve) => {
      setTimeout(() => {
        runningSince = Date.now();
        resolve();
      }, milliseconds);
    });
  };
  const isDue = (): boolean => Date.now() - runningSince >= TIME_SLICE;

  const waitUntil = async (isDone: () => boolean): Promise<boolean> => {
    const deadline = Date.now() + LONGEST_WAIT;
    for (let delay = 2; !isDone(); delay = Math.min(2 * delay, LONGEST_POLL)) {
      if (Date.now() > deadline) return false;
      await sleep(delay);
    }
    return true;
  };

  const turn = `${cacheOf(request) ?? '/tmp'}/autols-worker-${process.pid}.lock`;
  let turnTaken: Promise<void> | undefined;
  // With nowhere to write, large listings are not queued; they are still served.
  const waitForTurn = (): Promise<void> => waitUntil(() => locks.tryLock(turn)).then(ignore, ignore);
  const takeTurn = (): Promise<void> => (turnTaken ??= waitForTurn());

  // On njs 0.8.9, if a handler that has yielded ends while nginx pauses at sendfile_max_chunk, the connection
  // hangs. So it stays until two rounds of the event loop have sent nothing: all is out, or the client is slow.
  const finish = async (): Promise<void> => {
    for (let sent = ''; hasYielded && sent !== readVariable(r, 'bytes_sent');) {
      sent = readVariable(r, 'bytes_sent');
      await sleep(1);
      await sleep(1);
    }
  };

  return {
    finish,
    locks,
    waitUntil,
    // A timer of 0 would fire before nginx looks at its sockets again.
    pace: { isDue, takeTurn, breathe: () => (isDue() ? sleep(1) : DONE) },
    endTurn() {
      locks.unlock(turn);
    },
    warn(message) {
      r.warn(logLine(message));
    },
    error(message) {
      r.error(logLine(message));
    },
  };
}
