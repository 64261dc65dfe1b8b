import type { Settings } from '../../config/settings/table';
import type { Store } from '../../listing/model/job';
import { tryReadFile, tryStat, type Stats } from '../../platform/disk/read';
import { writeAtomically } from '../../platform/disk/write';
import { endsRequest, isFault } from '../../platform/fault';
import { contentDigest } from '../../platform/text/digest';
import { directoryOf } from '../../platform/text/paths';
import { formatSize } from '../../platform/text/size';
import type { Host } from '../model/host';
import type { Page, Reply } from '../model/reply';
import type { Request } from '../model/request';
import { findPage, findRecord, pageRecordPath, recordPath, stateOf } from './find';
import { reserve } from './space';
import { cacheTrouble, hasSettled, prepareFor, wasEmptied, writeRecord } from './store';

type Remember = Store['remember'];

/** Without a way to remember where the page will not be cached either. */
export type Render = (remember?: Remember) => Promise<Reply>;

export interface Caching {
  cache: string;
  request: Request;
  settings: Settings;
  host: Host;
}

/** Answers from the cache, or else renders while other requests for the same page wait for the result. */
export async function throughCache(caching: Caching, render: Render): Promise<Reply> {
  const { cache, request, host } = caching;
  const path = await pageRecordPath(cache, request, host.wiring().varies);
  const lock = `${path}.lock`;
  let cached: Page | undefined;
  try {
    await host.pace.waitUntil(() => {
      cached = findPage(path, request, request.arrivedAt);
      if (!cached) prepareFor(path);
      return cached !== undefined || host.locks.tryLock(lock);
    });
  } catch (error) {
    if (endsRequest(error)) throw error;
    reportTrouble(host, cache, error);
    return render();
  }
  // Rather than wait for memory, a request gets the expired page of a directory that itself has not changed.
  const expired = cached ? undefined : findPage(path, request, 0);
  host.pace.setImpatient(expired !== undefined);
  try {
    return cached ?? (await renderAndStore(caching, path, render));
  } catch (error) {
    if (expired && isFault(error) && error.status === 503) return expired;
    throw error;
  } finally {
    host.pace.setImpatient(false);
    host.locks.unlock(lock);
  }
}

function reportTrouble(host: Host, cache: string, error: unknown): void {
  if (!wasEmptied(cache, error)) host.error(cacheTrouble(cache, error));
}

async function renderAndStore(caching: Caching, path: string, render: Render): Promise<Reply> {
  const { cache, request, settings, host } = caching;
  // Both are taken before anything is read, so that a change during the render makes the entry stale.
  const startedAt = Date.now();
  const directory: Stats | undefined = tryStat(request.path);
  if (!directory || !hasSettled(directory, startedAt)) return render();
  const state = stateOf(directory);
  let expires = startedAt + settings.cacheTtl;

  /** Returns the file that holds the body. It is named by its content, so it never changes under a reader. */
  const store = (recordAt: string, body: Buffer, digest: string, details: unknown): string | undefined => {
    const size = body.length;
    const suffix = `-${digest}`;
    try {
      if (reserve(directoryOf(recordAt), size, settings.cacheMaxSize)) {
        writeAtomically(recordAt + suffix, body);
        writeRecord(recordAt, { state, expires, suffix, details });
        return recordAt + suffix;
      }
      host.warn(
        `the page for ${request.uri} is not cached: ${formatSize(size)} is over half of $autols_cache_max_size`,
      );
    } catch (error) {
      reportTrouble(host, cache, error);
    }
    return undefined;
  };

  const remember = async <T>(name: string, compute: () => Promise<T>): Promise<T> => {
    const partPath = await recordPath(cache, request, name);
    const record = findRecord(partPath, state, startedAt);
    const stored = record && tryReadFile(partPath + record.suffix);
    if (record && stored) {
      // A page is no fresher than its oldest part.
      expires = Math.min(expires, record.expires);
      return JSON.parse(stored.toString()) as T;
    }
    const value = await compute();
    const body = Buffer.from(JSON.stringify(value));
    const digest = await contentDigest(body);
    store(partPath, body, digest, null);
    return value;
  };

  const reply = await render(remember);
  if (reply.kind === 'page' && reply.body) reply.file = store(path, reply.body, reply.head.digest, reply.head);
  return reply;
}
