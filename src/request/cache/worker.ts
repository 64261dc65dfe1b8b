// What one worker keeps from one request to the next. It goes into files, since requests share nothing else on
// every engine.
import { mayAccess, peek } from '../../platform/disk/calls';
import { readRoughNames } from '../../platform/disk/directory';
import { ensureDirectory, remove } from '../../platform/disk/write';
import { messageOf } from '../../platform/fault';
import { withSlash } from '../../platform/text/paths';

const FILE_NAME = /^autols-worker-(\d+)\./;
/** Without /proc, a file that is this old is taken to be of a worker that has ended. */
const FORGOTTEN_AFTER = 7 * 864e5;

export interface Worker {
  /** The start of the name of each of its files; absent if there is nowhere to write. */
  prefix?: string;
  /** Tells it from an earlier process of the same number. */
  identity: number;
}

/** Its files go into a private directory in /tmp, which is the same whatever the location, or else into the cache. */
export function thisWorker(cache: string | undefined, root: string, log: (message: string) => void): Worker {
  const self = peek('/proc/self', true);
  const isReady = (path: string): boolean => {
    try {
      ensureDirectory(path);
      return true;
    } catch (error) {
      log(`cannot make ${path}: ${messageOf(error)}`);
      return false;
    }
  };
  const own = `/tmp/autols-${self?.uid ?? 'workers'}`;
  const isServed = (path: string): boolean => path.startsWith(withSlash(root));
  const stats = isServed(own) ? undefined : (peek(own, false) ?? (isReady(own) ? peek(own, false) : undefined));
  // Anyone can make a directory in /tmp, but only its owner, or root, can enter one of this mode.
  const isPrivate = stats?.mode === 0o40700 && (self ? stats.uid === self.uid : mayAccess(own, 'list'));
  const directory = isPrivate ? own : cache !== undefined && !isServed(cache) && isReady(cache) ? cache : undefined;
  return {
    prefix: directory && `${directory}/autols-worker-${process.pid}`,
    identity: process.ppid + Math.floor(self?.ctimeMs ?? 0),
  };
}

/** Undefined where the system does not tell. */
export function isRunning(pid: string): boolean | undefined {
  return peek('/proc/self', true) && peek(`/proc/${pid}`, false) !== undefined;
}

export function removeFilesOfEndedWorkers(directory: string): void {
  for (const name of readRoughNames(directory)) {
    const pid = FILE_NAME.exec(name)?.[1];
    if (pid === undefined) continue;
    const age = Date.now() - (peek(directory + name, false)?.mtimeMs ?? NaN);
    if (!(isRunning(pid) ?? age < FORGOTTEN_AFTER)) remove(directory + name);
  }
}
