// A request's ties to the worker that it runs in.
import { messageOf } from '../../platform/errors';
import { oneLine } from '../../platform/text/escaping/escape';
import type { MemoryBudget } from '../../request/cache/memory-budget';
import { thisWorker, type Worker } from '../../request/cache/worker';
import type { RawRequest } from '../../request/model/request';

export function logLine(message: string): string {
  return `autols: ${oneLine(message)}`;
}

/** For what may never matter. Where it does, there is a warning. */
export function noteIn(r: NginxHTTPRequest): (message: string) => void {
  return (message) => r.log(logLine(message));
}

export function workerFor(r: NginxHTTPRequest, request: RawRequest): Worker {
  return thisWorker(request.cache, request.root, noteIn(r));
}

export function releaseMemory(memoryBudget: MemoryBudget): void {
  try {
    memoryBudget.leave();
  } catch (error) {
    ngx.log(ngx.ERR, logLine(`cannot give memory back to the budget: ${messageOf(error)}`));
  }
}

/**
 * `action` runs once the reply has been sent or the client has gone, which is when the memory is freed. QuickJS has
 * no such event before njs 0.9.2, so there this returns false: only work is counted, and not replies.
 */
export function atExit(action: () => void): boolean {
  if (typeof njs.on !== 'function') return false;
  njs.on('exit', action);
  return true;
}
