// Small helpers that connect a request to the worker process that it runs in: the log, the worker's state files, and
// the cleanup when the request ends.
import { messageOf } from '../../platform/errors';
import { oneLine } from '../../platform/text/escaping/escape';
import type { MemoryBudget } from '../../request/cache/memory-budget';
import { currentWorker, type Worker } from '../../request/cache/worker';
import type { Host } from '../../request/model/host';
import type { RawRequest } from '../../request/model/request';

/** Formats a message for nginx's log. It is kept on one line, so that a file name cannot forge a log entry. */
export function formatLogLine(message: string): string {
  return `autols: ${oneLine(message)}`;
}

/**
 * Returns a function that logs at the level "info", for events that may never matter. If one does, a warning follows.
 */
export function infoLoggerFor(r: NginxHTTPRequest): (message: string) => void {
  return (message) => r.log(formatLogLine(message));
}

/** Returns as much of a `Host` as the cache needs to log an error. */
export function errorLogFor(r: NginxHTTPRequest): Pick<Host, 'error'> {
  'use lazy';
  return { error: (message) => r.error(formatLogLine(message)) };
}

/** Returns the worker that runs this request, with the location of its state files. */
export function workerFor(r: NginxHTTPRequest, rawRequest: RawRequest): Worker {
  return currentWorker(rawRequest.cache, rawRequest.root, infoLoggerFor(r));
}

/** Removes the request's claim on the memory budget. It logs through `ngx`, because the request may have ended. */
export function releaseMemory(memoryBudget: MemoryBudget): void {
  try {
    memoryBudget.removeClaim();
  } catch (error) {
    ngx.log(ngx.ERR, formatLogLine(`cannot give memory back to the budget: ${messageOf(error)}`));
  }
}

/**
 * Runs `action` once the reply has been sent or the client has gone, which is when the request's memory is freed.
 * QuickJS has no such event before njs 0.9.2, so there this returns false, and the memory budget counts only the
 * requests that are working and not the replies that are being sent.
 */
export function atExit(action: () => void): boolean {
  if (typeof njs.on !== 'function') return false;
  njs.on('exit', action);
  return true;
}
