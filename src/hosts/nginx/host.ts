import { readSetting } from '../../config/settings/read';
import { locationConfigOf, type LocationConfig } from '../../config/nginx/location-config';
import { parseQuery } from '../../listing/model/query';
import { isNjsBefore } from '../../platform/engine/version';
import { openMemoryBudget } from '../../request/cache/memory-budget';
import { createLocks } from '../../request/cache/locks';
import type { Host } from '../../request/model/host';
import type { Request } from '../../request/model/request';
import { configurationFor, type Configuration } from './configuration';
import { isFailureToSend, withoutNotice } from './disconnects';
import { readVariable } from './request';
import { submissionOf } from './submission';
import { createScheduler, type NginxScheduler } from './scheduler';
import { atExit, releaseMemory, logLine, noteIn, workerFor } from './worker';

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
  /** Runs `write`, which says whether it sent a reply. A client that has gone counts as served. */
  send(write: () => boolean, size: number): Promise<boolean>;
  end(): void;
}

export function hostFor(r: NginxHTTPRequest, request: Request): NginxHost {
  const worker = workerFor(r, request);
  const locks = createLocks();
  const memoryBudget = openMemoryBudget(worker);
  const warn = (message: string): void => r.warn(logLine(message));
  const leave = (): void => {
    locks.unlockAll();
    releaseMemory(memoryBudget);
  };
  const hasExitEvent = atExit(leave);

  let known: LocationConfig | undefined;
  let budget: number | undefined;
  let read: Configuration | undefined;
  const configuration = (): Configuration => (read ??= configurationFor(r, worker, request));
  const locationConfig = (): LocationConfig => (known ??= readLocationConfig(r, request, true, configuration()));
  const scheduler = createScheduler({
    memoryBudget,
    warn,
    budget: () => (budget ??= readSetting('maxMemory', request.variables)),
    // On every version of njs, a reply that is sent after a yield can hang, or go out twice, if it starts subrequests.
    mayYield: () => !locationConfig().addsParts || parseQuery(request.args).command !== undefined,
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
    const outcome = scheduler.hasYielded() ? await withoutNotice(r, () => attempt(write)) : attempt(write);
    if (outcome !== true) return outcome === 'gone';
    if (scheduler.hasYielded() || Number(readVariable(r, 'bytes_sent')) < size) scheduler.holdWhileSending(size);
    // From njs 0.8.5 to 0.9.4, if a handler that has yielded ends while nginx pauses at sendfile_max_chunk, the
    // connection hangs. So it stays until two rounds of the event loop have sent nothing more.
    const mayHang = scheduler.hasYielded() && !isNjsBefore(0x000805) && isNjsBefore(0x000905);
    for (let sent = '0'; mayHang && sent !== readVariable(r, 'bytes_sent');) {
      sent = readVariable(r, 'bytes_sent');
      await scheduler.sleep(1);
      await scheduler.sleep(1);
    }
    return true;
  };

  return {
    locationConfig,
    configDigest: () => configuration().configDigest,
    submission: () => submissionOf(r),
    send,
    locks,
    scheduler,
    warn,
    error: (message) => r.error(logLine(message)),
    end() {
      if (!hasExitEvent) leave();
    },
  };
}
