// Gives a request what its worker knows of nginx's configuration. The worker reads the configuration once for each
// server (see read-configuration.lazy.ts) and keeps the result in a file, since requests share no memory. What a worker
// was sure of stays true for its whole life, because a reload starts new workers.
import { tryStatUntracked, tryReadPart } from '../../platform/disk/untracked';
import type { Worker } from '../../request/cache/worker';
import type { RawRequest } from '../../request/model/request';
import { isDoubtResolvable, readConfiguration } from './read-configuration.lazy';
import { readVariable } from './request';
import { loadState, serverFileOf, stampFor, type ServerState } from './state-files';
import { logLine } from './worker';

export interface Configuration extends Pick<ServerState, 'servers' | 'doubt'> {
  /** Changes with anything in the configuration that shapes a page. */
  configDigest: string;
  indexNames: () => string[];
}

/** The clock's offset is part of it, since the autoindex theme shifts every date by today's. */
function configDigestOf(digest: string): string {
  return `${digest} ${new Date().getTimezoneOffset()}`;
}

/** The same `configDigest`, from just the first line of the file. Empty if this worker has not read the server yet. */
export function knownConfigDigest(worker: Worker, request: RawRequest): string {
  const path = serverFileOf(worker, request);
  const stamp = stampFor(worker);
  const text = path && tryStatUntracked(path, true) && tryReadPart(path, 0, 64)?.toString();
  return text && text.startsWith(stamp) ? configDigestOf(text.slice(stamp.length, text.indexOf('\n'))) : '';
}

export function configurationFor(r: NginxHTTPRequest, worker: Worker, request: RawRequest): Configuration {
  const log = (message: string): void => r.error(logLine(message));
  const stored = loadState(serverFileOf(worker, request), stampFor(worker)) as ServerState | undefined;
  const isOutdated = stored !== undefined && stored.doubt !== '' && isDoubtResolvable(stored);
  const state =
    stored && !isOutdated ? stored : readConfiguration(worker, request, readVariable(r, 'hostname'), isOutdated, log);
  return {
    servers: state.servers,
    doubt: state.doubt,
    configDigest: configDigestOf(state.digest),
    indexNames: () => state.indexNames.split('\n'),
  };
}
