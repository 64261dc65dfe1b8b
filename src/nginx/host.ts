import { cacheOf } from '../cache/find';
import { createLocks } from '../cache/locks';
import { thisWorker } from '../cache/worker';
import { isNjsBefore } from '../engine/version';
import { DONE } from '../pace';
import type { Host } from '../reply/host';
import { parseQuery } from '../request/query';
import type { Request } from '../request/request';
import { oneLine } from '../text/escape';
import { wiringOf, type Wiring } from '../wiring/resolve';
import { knowledgeOf } from './configuration';
import { isFailureToSend, withoutNotice } from './hang-ups';
import { readVariable } from './request';

/** How long a request runs before it lets the others in. */
const TIME_SLICE = 25;
const LONGEST_WAIT = 60000;
const LONGEST_POLL = 50;

const ignore = (): void => undefined;

export function logLine(message: string): string {
  return `autols: ${oneLine(message)}`;
}

export function wiringFor(r: NginxHTTPRequest, request: Request, isListing: boolean): Wiring {
  // What is missing may never matter. Where it does, there is a warning.
  const note = (message: string): void => r.log(logLine(message));
  const knowledge = knowledgeOf(thisWorker(cacheOf(request), note), request.server, note);
  return wiringOf(knowledge, request, isListing, (name) => readVariable(r, name));
}

export interface NginxHost extends Host {
  /** Runs `write`, which says whether it sent a reply. A client that has gone counts as served. */
  send(write: () => boolean): Promise<boolean>;
  end(): void;
}

export function hostFor(r: NginxHTTPRequest, request: Request): NginxHost {
  const locks = createLocks();
  // Runs once the reply has been sent or the client has gone, which is when the memory is freed.
  // QuickJS has no such event before njs 0.9.2, and needs none: it collects its garbage.
  const hasExitEvent = typeof njs.on === 'function';
  if (hasExitEvent) njs.on('exit', () => locks.unlockAll());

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
  let known: Wiring | undefined;
  const wiring = (): Wiring => (known ??= wiringFor(r, request, true));
  // On every version of njs, a reply that is sent after a yield can hang, or go out twice, if it starts subrequests.
  const mayYield = (): boolean => !wiring().addsParts || parseQuery(request.args).archive !== undefined;
  const isDue = (): boolean => Date.now() - runningSince >= TIME_SLICE && mayYield();

  const waitUntil = async (isDone: () => boolean): Promise<boolean> => {
    const deadline = Date.now() + LONGEST_WAIT;
    for (let delay = 2; !isDone(); delay = Math.min(2 * delay, LONGEST_POLL)) {
      if (Date.now() > deadline || !mayYield()) return false;
      await sleep(delay);
    }
    return true;
  };

  const turn = `${cacheOf(request) ?? '/tmp'}/autols-worker-${process.pid}.lock`;
  let turnTaken: Promise<void> | undefined;
  // With nowhere to write, large listings are not queued; they are still served.
  const waitForTurn = (): Promise<void> => waitUntil(() => locks.tryLock(turn)).then(ignore, ignore);
  const takeTurn = (): Promise<void> => (turnTaken ??= waitForTurn());

  const attempt = (write: () => boolean): boolean | 'gone' => {
    try {
      return write();
    } catch (error) {
      if (!isFailureToSend(error)) throw error;
      r.log(logLine('the client has gone'));
      return 'gone';
    }
  };
  const send = async (write: () => boolean): Promise<boolean> => {
    const outcome = hasYielded ? await withoutNotice(r, () => attempt(write)) : attempt(write);
    // From njs 0.8.5 to 0.9.4, if a handler that has yielded ends while nginx pauses at sendfile_max_chunk, the
    // connection hangs. So it stays until two rounds of the event loop have sent nothing more.
    const mayHang = outcome === true && hasYielded && !isNjsBefore(0x000805) && isNjsBefore(0x000905);
    for (let sent = '0'; mayHang && sent !== readVariable(r, 'bytes_sent');) {
      sent = readVariable(r, 'bytes_sent');
      await sleep(1);
      await sleep(1);
    }
    return outcome !== false;
  };

  return {
    wiring,
    send,
    end() {
      if (!hasExitEvent) locks.unlockAll();
    },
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
