// Implements `Host` for one nginx request. It connects the locks, the memory budget, the scheduler and nginx's
// configuration, and makes sure that the request's locks and its claim on memory are released when it ends.
import { readSetting } from '../../config/settings/read';
import { locationConfigOf, type LocationConfig } from '../../config/nginx/location-config';
import { parseQuery } from '../../listing/model/query';
import { isNjsBefore } from '../../platform/engine/version';
import { openMemoryBudget } from '../../request/cache/memory-budget';
import { createLocks } from '../../request/cache/locks';
import type { Host } from '../../request/model/host';
import type { Request } from '../../request/model/request';
import { configurationFor, type Configuration } from './configuration';
import { isFailureToSend, withoutDeprecationNotice } from './disconnects';
import { takesGzip } from './gzip';
import { readVariable } from './request';
import { isFeed } from './send';
import { readSubmission } from './submission';
import { createScheduler, type NginxScheduler } from './scheduler';
import { atExit, releaseMemory, formatLogLine, infoLoggerFor, workerFor } from './worker';

/** Works out what nginx's configuration means for this request. `isListing` is true if it came to `autols.list`. */
export function readLocationConfig(
  r: NginxHTTPRequest,
  request: Request,
  isListing: boolean,
  configuration = configurationFor(r, workerFor(r, request), request),
): LocationConfig {
  return locationConfigOf(configuration, request, isListing, (name) => r.rawVariables[name] && readVariable(r, name));
}

export interface NginxHost extends Host {
  scheduler: NginxScheduler;
  /**
   * Runs `write`, which returns whether it has sent a reply, and keeps a claim on memory while nginx is still sending
   * the `size` bytes. Returns the result of `write`, or true if the client has gone.
   */
  send(write: () => boolean, size: number): Promise<boolean>;
  /** Call this when the handler is done. It releases everything on engines that have no exit event to do so. */
  end(): void;
}

/** Creates the host for one request. The caller has to call its `end` when it is done. */
export function hostFor(r: NginxHTTPRequest, request: Request): NginxHost {
  const worker = workerFor(r, request);
  const locks = createLocks();
  const memoryBudget = openMemoryBudget(worker);
  const warn = (message: string): void => r.warn(formatLogLine(message));
  const releaseAll = (): void => {
    locks.unlockAll();
    releaseMemory(memoryBudget);
  };
  const hasExitEvent = atExit(releaseAll);

  // These are worked out on first use, and then kept for the rest of the request.
  let knownLocationConfig: LocationConfig | undefined;
  let budget: number | undefined;
  let knownConfiguration: Configuration | undefined;
  const configuration = (): Configuration => (knownConfiguration ??= configurationFor(r, worker, request));
  const locationConfig = (): LocationConfig =>
    (knownLocationConfig ??= readLocationConfig(r, request, true, configuration()));
  const scheduler = createScheduler({
    memoryBudget,
    warn,
    budget: () => (budget ??= readSetting('maxMemory', request.variables)),
    // On every version of njs, a reply that is sent after a yield can hang, or go out twice, if it starts subrequests.
    mayYield: () => !locationConfig().insertsSubrequests || parseQuery(request.args).command !== undefined,
    eventLoopTime: () => Math.round(Number(readVariable(r, 'msec')) * 1000),
    onYield: () => locks.renew(),
  });

  const bytesSent = (): number => Number(readVariable(r, 'bytes_sent'));
  const tryWrite = (write: () => boolean): boolean | 'gone' => {
    try {
      return write();
    } catch (error) {
      if (!isFailureToSend(error)) throw error;
      infoLoggerFor(r)('the client has gone');
      return 'gone';
    }
  };
  const send = async (write: () => boolean, size: number): Promise<boolean> => {
    const outcome = scheduler.hasYielded() ? await withoutDeprecationNotice(r, () => tryWrite(write)) : tryWrite(write);
    if (outcome !== true) return outcome === 'gone';
    if (scheduler.hasYielded() || bytesSent() < size) scheduler.claimWhileSending(size);
    // From njs 0.8.5 to 0.9.4, the connection hangs if a handler that has yielded ends while nginx pauses at
    // sendfile_max_chunk. So the handler stays until two iterations of the event loop have sent nothing more. It stays
    // only if there may be such a pause, because njs logs an error if the client hangs up while a timer is set.
    const hasHangingBug = !isNjsBefore(0x000805) && isNjsBefore(0x000905);
    const mayHang = hasHangingBug && scheduler.hasYielded() && locationConfig().mayPauseAfter(bytesSent());
    for (let sent = 0; mayHang && sent !== bytesSent();) {
      sent = bytesSent();
      await scheduler.sleep(1);
      await scheduler.sleep(1);
    }
    return true;
  };

  return {
    locationConfig,
    configDigest: () => configuration().configDigest,
    takesGzip: (metadata) => !isFeed(metadata) && takesGzip(r, metadata),
    submission: () => readSubmission(r),
    send,
    locks,
    scheduler,
    warn,
    error: (message) => r.error(formatLogLine(message)),
    end() {
      if (!hasExitEvent) releaseAll();
    },
  };
}
