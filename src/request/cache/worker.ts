// What one worker keeps from one request to the next. It goes into files, since requests share nothing else on
// every engine.
import { mayAccess, tryStatUntracked } from '../../platform/disk/untracked';
import { readNamesAsUtf8 } from '../../platform/disk/directory';
import { ensureDirectory, overwrite, remove } from '../../platform/disk/write';
import { messageOf } from '../../platform/errors';
import { checksum } from '../../platform/text/hashing/digest';
import { withSlash } from '../../platform/text/parsing/paths';

const FILE_NAME = /^autols-(?:worker|master)-(\d+)\./;
/** Without /proc, a file that is this old is taken to be of a worker that has ended. */
const FORGOTTEN_AFTER = 7 * 864e5;

export interface Worker {
  /** The start of the name of each of its files; absent if there is nowhere to write. */
  prefix?: string;
  /** Tells it from an earlier process of the same number. */
  identity: number;
}

/** The places for a private directory. A container with a read-only root still has /dev/shm. */
const TEMPORARY_DIRECTORIES = ['/tmp', '/dev/shm', '/var/tmp'];
/** A worker logs the same lasting problem at most this often. */
const LOG_INTERVAL = 60000;

/** Its files go into a private temporary directory, which is the same whatever the location, or else into the cache. */
export function thisWorker(cache: string | undefined, root: string, log: (message: string) => void): Worker {
  const self = tryStatUntracked('/proc/self', true);
  const isServed = (path: string): boolean => path.startsWith(withSlash(root));
  const isReady = (path: string): boolean => {
    try {
      ensureDirectory(path);
      return true;
    } catch (error) {
      log(`cannot make ${path}: ${messageOf(error)}`);
      return false;
    }
  };
  const isPrivate = (path: string): boolean => {
    const stats = tryStatUntracked(path, false) ?? (isReady(path) ? tryStatUntracked(path, false) : undefined);
    // Anyone can make a directory in /tmp, but only its owner, or root, can enter one of this mode.
    return stats?.mode === 0o40700 && (self ? stats.uid === self.uid : mayAccess(path, 'list'));
  };
  const name = `/autols-${self?.uid ?? 'workers'}`;
  const temporary = TEMPORARY_DIRECTORIES.find((parent) => !isServed(parent + name) && isPrivate(parent + name));
  const directory = temporary
    ? temporary + name
    : cache !== undefined && !isServed(cache) && isReady(cache)
      ? cache
      : undefined;
  return {
    prefix: directory && `${directory}/autols-worker-${process.pid}`,
    identity: process.ppid + Math.floor(self?.ctimeMs ?? 0),
  };
}

/** Whether a message that every request would repeat is to be logged now. The time of a file tells when it last was. */
export function isDueForLog({ prefix }: Worker, message: string): boolean {
  if (prefix === undefined) return true;
  const path = `${prefix}.logged-${checksum(Buffer.from(message))}`;
  if (Math.abs(Date.now() - (tryStatUntracked(path, true)?.mtimeMs ?? 0)) < LOG_INTERVAL) return false;
  try {
    overwrite(path, Buffer.from('.'), 1);
  } catch {
    // The message is then logged each time. Reading the configuration has already logged why this directory fails.
  }
  return true;
}

/** Undefined where the system does not tell. */
export function isRunning(pid: string): boolean | undefined {
  return tryStatUntracked('/proc/self', true) && tryStatUntracked(`/proc/${pid}`, false) !== undefined;
}

export function removeFilesOfEndedWorkers(directory: string): void {
  for (const name of readNamesAsUtf8(directory)) {
    const pid = FILE_NAME.exec(name)?.[1];
    // Under `hidepid`, a worker cannot see its own master.
    if (pid === undefined || pid === String(process.ppid)) continue;
    const age = Date.now() - (tryStatUntracked(directory + name, false)?.mtimeMs ?? NaN);
    if (!(isRunning(pid) ?? age < FORGOTTEN_AFTER)) remove(directory + name);
  }
}
