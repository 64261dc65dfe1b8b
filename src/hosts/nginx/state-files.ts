// The files in which a worker keeps what it has read of nginx's configuration. The first line of each identifies the
// bundle and the process that wrote it, and JSON follows. read-configuration.lazy.ts writes them.
import type { ServerSummaries } from '../../config/nginx/outline';
import { tryStatUntracked, tryReadFile } from '../../platform/disk/untracked';
import { checksum } from '../../platform/text/hashing/digest';
import { BUNDLE_VERSION } from '../../request/cache/version.baked';
import type { Worker } from '../../request/cache/worker';
import type { RawRequest } from '../../request/model/request';

/** What `isDoubtResolvable` needs to decide whether a doubt about the configuration may have ended without a reload. */
export interface RetryHints {
  /** Paths that the worker could not read. */
  unreadable: string[];
  /**
   * The other worker whose start gave the load time; see `EstimatedLoadTime`. The estimate may improve once it exits.
   */
  timeSourcePid?: number;
  /** Until this time, a doubt may only mean that a reload is under way; see `EstimatedLoadTime`. */
  mayBeReloadingUntil?: number;
  /** When the configuration was read. */
  readAt: number;
}

/** What a worker keeps for the servers of one name and port. */
export interface ServerState extends ServerSummaries, RetryHints {
  /** A checksum of the servers. It also ends the first line of the file. */
  digest: string;
  /**
   * The `indexNames` of `LocationConfig`, one on each line. A single string is cheap to load for the many requests that
   * do not need them.
   */
  indexNames: string;
}

/**
 * Returns the text that this worker's files start with, so that it never uses those of an earlier process with the same
 * process ID.
 */
export function stampFor(worker: Worker): string {
  return `${BUNDLE_VERSION} ${worker.identity} `;
}

/** Returns the path of the `ServerState` for a request, or undefined if the worker has nowhere to write. */
export function serverFileOf({ filePrefix }: Worker, { server, port }: RawRequest): string | undefined {
  return filePrefix && `${filePrefix}.server-${port}-${checksum(Buffer.from(server))}`;
}

/** Returns the parsed JSON of a state file, or undefined if the file is missing or does not start with `stamp`. */
export function loadState(path: string | undefined, stamp: string): unknown {
  const text = path && tryStatUntracked(path) ? tryReadFile(path)?.toString() : undefined;
  return text?.startsWith(stamp) ? JSON.parse(text.slice(text.indexOf('\n') + 1)) : undefined;
}
