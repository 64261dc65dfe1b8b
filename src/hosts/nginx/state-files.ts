// The files in which a worker keeps what it has read of the configuration. Each has a first line that tells whose it
// is, followed by JSON.
import type { ServerSummaries } from '../../config/nginx/outline';
import { tryStatUntracked, tryReadFile } from '../../platform/disk/untracked';
import { checksum } from '../../platform/text/hashing/digest';
import { BUNDLE_VERSION } from '../../request/cache/version.baked';
import type { Worker } from '../../request/cache/worker';
import type { RawRequest } from '../../request/model/request';

/** What may end a doubt without a reload. */
export interface Remedies {
  /** Paths that the worker could not read. */
  unreadable: string[];
  /** See `EstimatedLoadTime`. */
  witness?: number;
  readAt: number;
}

/** What a worker keeps for the servers of one name and port. */
export interface ServerState extends ServerSummaries, Remedies {
  /** A checksum of the servers. It also ends the first line of the file. */
  digest: string;
  /** See `LocationConfig`. They are lines of one text, which is cheap to load for the many requests that do not need them. */
  indexNames: string;
}

/** Starts the files of this worker, so that it never takes those of an earlier process with the same number. */
export function stampFor(worker: Worker): string {
  return `${BUNDLE_VERSION} ${worker.identity} `;
}

/** Undefined where the worker has nowhere to write. */
export function serverFileOf({ prefix }: Worker, { server, port }: RawRequest): string | undefined {
  return prefix && `${prefix}.server-${port}-${checksum(Buffer.from(server))}`;
}

/** Undefined if the file is missing, or does not start with `stamp`. */
export function loadState(path: string | undefined, stamp: string): unknown {
  const text = path && tryStatUntracked(path, true) ? tryReadFile(path)?.toString() : undefined;
  return text?.startsWith(stamp) ? JSON.parse(text.slice(text.indexOf('\n') + 1)) : undefined;
}
