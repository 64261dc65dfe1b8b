import { readSetting } from '../../config/settings/read';
import { wiringOf, type Wiring } from '../../config/wiring/resolve';
import { parseQuery } from '../../listing/model/query';
import { linkOf } from '../../platform/disk/sockets';
import { isNjsBefore } from '../../platform/engine/version';
import { messageOf } from '../../platform/fault';
import { oneLine } from '../../platform/text/escape';
import { ledgerOf } from '../../request/cache/budget';
import { cacheOf } from '../../request/cache/find';
import { createLocks } from '../../request/cache/locks';
import { thisWorker, type Worker } from '../../request/cache/worker';
import type { Host } from '../../request/model/host';
import type { Request } from '../../request/model/request';
import { knowledgeOf } from './configuration';
import { isFailureToSend, withoutNotice } from './hang-ups';
import { readVariable } from './request';
import { createTurns, type Turns } from './turns';

export function logLine(message: string): string {
  return `autols: ${oneLine(message)}`;
}

/** For what may never matter. Where it does, there is a warning. */
function noteIn(r: NginxHTTPRequest): (message: string) => void {
  return (message) => r.log(logLine(message));
}

function workerFor(r: NginxHTTPRequest, request: Request): Worker {
  return thisWorker(cacheOf(request), request.root, noteIn(r));
}

export function wiringFor(
  r: NginxHTTPRequest,
  request: Request,
  isListing: boolean,
  worker = workerFor(r, request),
): Wiring {
  const knowledge = knowledgeOf(worker, request.server, noteIn(r));
  return wiringOf(knowledge, request, isListing, (name) => readVariable(r, name));
}

function linkOfClient(r: NginxHTTPRequest): number {
  const remote = Number(readVariable(r, 'realip_remote_port') || readVariable(r, 'remote_port'));
  const isTcp = remote > 0 && !readVariable(r, 'server_protocol').startsWith('HTTP/3');
  return isTcp ? linkOf(Number(readVariable(r, 'server_port')), remote) : 0;
}

export interface NginxHost extends Host {
  pace: Turns;
  /** Runs `write`, which says whether it sent a reply. A client that has gone counts as served. */
  send(write: () => boolean, size: number): Promise<boolean>;
  end(): void;
}

export function hostFor(r: NginxHTTPRequest, request: Request): NginxHost {
  const worker = workerFor(r, request);
  const locks = createLocks();
  const ledger = ledgerOf(worker, () => linkOfClient(r));
  const warn = (message: string): void => r.warn(logLine(message));
  const leave = (): void => {
    locks.unlockAll();
    try {
      ledger.leave();
    } catch (error) {
      ngx.log(ngx.ERR, logLine(`cannot give memory back to the budget: ${messageOf(error)}`));
    }
  };
  // This runs once the reply has been sent or the client has gone, which is when the memory is freed.
  // QuickJS has no such event before njs 0.9.2, so there only work is counted, and not replies.
  const hasExitEvent = typeof njs.on === 'function';
  if (hasExitEvent) njs.on('exit', leave);

  let known: Wiring | undefined;
  let budget: number | undefined;
  const wiring = (): Wiring => (known ??= wiringFor(r, request, true, worker));
  const pace = createTurns({
    ledger,
    warn,
    budget: () => (budget ??= readSetting('maxMemory', request.variables)),
    // On every version of njs, a reply that is sent after a yield can hang, or go out twice, if it starts subrequests.
    mayYield: () => !wiring().addsParts || parseQuery(request.args).command !== undefined,
    roundStart: () => Math.round(Number(readVariable(r, 'msec')) * 1000),
    onYield: () => locks.renew(),
  });

  const attempt = (write: () => boolean): boolean | 'gone' => {
    try {
      return write();
    } catch (error) {
      if (!isFailureToSend(error)) throw error;
      noteIn(r)('the client has gone');
      return 'gone';
    }
  };
  const send = async (write: () => boolean, size: number): Promise<boolean> => {
    const outcome = pace.hasYielded() ? await withoutNotice(r, () => attempt(write)) : attempt(write);
    if (outcome !== true) return outcome === 'gone';
    if (pace.hasYielded() || Number(readVariable(r, 'bytes_sent')) < size) pace.holdWhileSending(size);
    // From njs 0.8.5 to 0.9.4, if a handler that has yielded ends while nginx pauses at sendfile_max_chunk, the
    // connection hangs. So it stays until two rounds of the event loop have sent nothing more.
    const mayHang = pace.hasYielded() && !isNjsBefore(0x000805) && isNjsBefore(0x000905);
    for (let sent = '0'; mayHang && sent !== readVariable(r, 'bytes_sent');) {
      sent = readVariable(r, 'bytes_sent');
      await pace.sleep(1);
      await pace.sleep(1);
    }
    return true;
  };

  return {
    wiring,
    send,
    locks,
    pace,
    warn,
    error: (message) => r.error(logLine(message)),
    end() {
      if (!hasExitEvent) leave();
    },
  };
}
