// Reads the configuration for a server that this worker meets for the first time, or again once a doubt may be over.
import { VARIABLE_NAMES } from '../../config/settings/names.baked';
import type { ReadingNotes } from '../../config/nginx/loaded-files';
import { knownVariables } from '../../config/nginx/mistakes';
import { distinct, readOutline, readServers, type Outline } from '../../config/nginx/outline';
import { mayAccess } from '../../platform/disk/untracked';
import { writeAtomically } from '../../platform/disk/write';
import { concatAll, type Dictionary } from '../../platform/engine/arrays';
import { messageOf } from '../../platform/errors';
import { checksum } from '../../platform/text/hashing/digest';
import { baseName, directoryOf } from '../../platform/text/parsing/paths';
import { BUNDLE_VERSION } from '../../request/cache/version.baked';
import { removeFilesOfEndedWorkers, type Worker } from '../../request/cache/worker';
import type { RawRequest } from '../../request/model/request';
import { estimateLoadTime, isCurrentWorker } from './load-time';
import { loadState, serverFileOf, stampFor, type Remedies, type ServerState } from './state-files';

/** A worker reads the configuration again at most this often. */
const RETRY_AFTER = 1000;
/** This many unreadable paths are watched. Once one of them can be read, the others get their turn. */
const WATCHED_PATHS = 20;

/** What the workers of one master pass on to each other, and to those that replace them. */
interface SharedState {
  /** The latest load time that any of them has worked out. */
  loadTime: number;
  indexNames: string[];
  /** See `ReadingNotes`. */
  unchanged: Dictionary<string>;
}

interface OutlineState extends Remedies {
  outline: Outline;
  indexNames: string[];
}

function sharedFileOf({ prefix }: Worker): string | undefined {
  return prefix && `${directoryOf(prefix)}autols-master-${process.ppid}.state`;
}

function loadShared(worker: Worker): SharedState {
  const stored = loadState(sharedFileOf(worker), BUNDLE_VERSION) as SharedState | undefined;
  return stored ?? { loadTime: 0, indexNames: [], unchanged: {} };
}

/** Whether something has happened that may end a doubt, so that reading again is worth its cost. */
export function isDoubtResolvable({ unreadable, witness, readAt }: Remedies): boolean {
  if (witness !== undefined && !isCurrentWorker(witness)) return true;
  if (Math.abs(Date.now() - readAt) < RETRY_AFTER) return false;
  return unreadable.some((path) => mayAccess(path, path.endsWith('/') ? 'list' : 'read'));
}

/** `isRetry` tells that the worker has read this server before, and logged its mistakes then. */
export function readConfiguration(
  worker: Worker,
  request: RawRequest,
  hostname: string,
  isRetry: boolean,
  log: (message: string) => void,
): ServerState {
  const { prefix } = worker;
  const stamp = stampFor(worker);
  const save = (path: string | undefined, firstLine: string, state: unknown): void => {
    try {
      if (path) writeAtomically(path, Buffer.from(`${firstLine}\n${JSON.stringify(state)}`));
    } catch (error) {
      log(`cannot write ${path ?? ''}, so the configuration is read for each request: ${messageOf(error)}`);
    }
  };
  const variables = knownVariables(VARIABLE_NAMES);
  const shared = loadShared(worker);
  const notes: ReadingNotes = { unreadable: [], unchanged: shared.unchanged, indexNames: [] };

  const outlineFile = prefix && `${prefix}.outline`;
  let outlined = loadState(outlineFile, stamp) as OutlineState | undefined;
  const mistakes: string[] = [];
  if (!outlined || isDoubtResolvable(outlined)) {
    const loadTime = estimateLoadTime(shared.loadTime);
    const outline = readOutline(configurationPath(), loadTime, notes, variables);
    if (!outlined) mistakes.push(...outline.mistakes);
    // The witness only matters to an outline that has doubts. Without any, this one holds for good.
    const hasDoubts = outline.doubts.length > 0 || outline.servers.some(({ doubt }) => doubt);
    const witness = hasDoubts ? loadTime.witness : undefined;
    outlined = {
      outline,
      indexNames: distinct(notes.indexNames),
      unreadable: notes.unreadable.slice(0, WATCHED_PATHS),
      witness,
      readAt: Date.now(),
    };
    if (prefix) removeFilesOfEndedWorkers(directoryOf(prefix));
    save(outlineFile, stamp, outlined);
  }

  notes.unreadable = [];
  const identity = { name: request.server, port: request.port, hostname };
  const { servers, doubt, mistakes: ofServers } = readServers(outlined.outline, identity, notes, variables);
  const indexNames = distinct(concatAll(concatAll(shared.indexNames, outlined.indexNames), notes.indexNames));
  const loadTime = Math.max(shared.loadTime, outlined.outline.loadTime.time);
  save(sharedFileOf(worker), BUNDLE_VERSION, { loadTime, indexNames, unchanged: notes.unchanged });

  const state: ServerState = {
    servers,
    doubt,
    indexNames: indexNames.join('\n'),
    digest: checksum(Buffer.from(JSON.stringify([servers, doubt]))),
    unreadable: [...notes.unreadable.slice(0, WATCHED_PATHS), ...outlined.unreadable],
    witness: outlined.witness,
    readAt: Date.now(),
  };
  save(serverFileOf(worker, request), stamp + state.digest, state);
  // A worker that cannot keep a file comes here for every request, and would repeat them each time.
  if (prefix && !isRetry) [...mistakes, ...ofServers].forEach((mistake) => log(mistake));
  return state;
}

/** Relative where nginx was given a relative prefix. Workers stay in the directory that nginx was started in. */
function configurationPath(): string {
  const { conf_file_path: path, conf_prefix: directory } = ngx as { conf_file_path?: string; conf_prefix: string };
  if (path !== undefined) return path;
  // Before njs 0.8.0 only the directory is known, so the name comes from nginx's last -c option.
  let name = 'nginx.conf';
  for (let at = 1; at < process.argv.length; at++) {
    const option = /^-[qtTvV]*([cegps])([\s\S]*)/.exec(process.argv[at]);
    const value = option && (option[2] || process.argv[++at]);
    if (value && option[1] === 'c') name = baseName(value);
  }
  return directory + name;
}
