// Chooses where a worker process keeps its state from one request to the next: its memory budget, what it has read of
// nginx's configuration, and when it last logged a message. That state is kept in files, because requests share nothing
// else on every engine. The files are named `autols-worker-PID.*`, and later workers remove those of ended ones.
import { mayAccess, tryLstatUntracked, tryStatUntracked } from '../../platform/disk/untracked';
import { readNamesAsUtf8 } from '../../platform/disk/directory';
import { ensureDirectory, overwrite, remove } from '../../platform/disk/write';
import { messageOf } from '../../platform/errors';
import { checksum } from '../../platform/text/hashing/digest';
import { withSlash } from '../../platform/text/parsing/paths';

const FILE_NAME = /^autols-(?:worker|master)-(\d+)\./;
/** Without /proc, a file that is this old (seven days) is taken to belong to a worker that has ended. */
const FORGOTTEN_AFTER = 7 * 864e5;

export interface Worker {
  /** The path of each of the worker's files starts with this. It is absent if there is nowhere to write. */
  filePrefix?: string;
  /** A number that distinguishes this worker from an earlier process with the same process ID. */
  identity: number;
}

/** The candidates for the parent of the private directory. A container with a read-only root still has /dev/shm. */
const TEMPORARY_DIRECTORIES = ['/tmp', '/dev/shm', '/var/tmp'];
/** A worker logs the same lasting problem at most once in this many milliseconds. */
const LOG_INTERVAL = 60000;

/**
 * Describes the worker that runs this request. Its files go into a private temporary directory, because that is the
 * same for every location, or failing that into the cache. A directory under `root` is never used, as nginx serves it.
 */
export function currentWorker(cache: string | undefined, root: string, log: (message: string) => void): Worker {
  const self = tryStatUntracked('/proc/self');
  const isServed = (path: string): boolean => path.startsWith(withSlash(root));
  const tryCreate = (path: string): boolean => {
    try {
      ensureDirectory(path);
      return true;
    } catch (error) {
      log(`cannot make ${path}: ${messageOf(error)}`);
      return false;
    }
  };
  const isPrivate = (path: string): boolean => {
    const stats = tryLstatUntracked(path) ?? (tryCreate(path) ? tryLstatUntracked(path) : undefined);
    // Anyone can make a directory in /tmp, but only its owner, or root, can enter one of this mode.
    return stats?.mode === 0o40700 && (self ? stats.uid === self.uid : mayAccess(path, 'list'));
  };
  const name = `/autols-${self?.uid ?? 'workers'}`;
  const temporary = TEMPORARY_DIRECTORIES.find((parent) => !isServed(parent + name) && isPrivate(parent + name));
  const directory = temporary
    ? temporary + name
    : cache !== undefined && !isServed(cache) && tryCreate(cache)
      ? cache
      : undefined;
  return {
    filePrefix: directory && `${directory}/autols-worker-${process.pid}`,
    identity: process.ppid + Math.floor(self?.ctimeMs ?? 0),
  };
}

/**
 * Limits a message that every request would repeat: returns true if it is to be logged now, and notes that it was. The
 * modification time of a file for that message records when it was last logged.
 */
export function shouldLogNow({ filePrefix }: Worker, message: string): boolean {
  if (filePrefix === undefined) return true;
  const path = `${filePrefix}.logged-${checksum(Buffer.from(message))}`;
  if (Math.abs(Date.now() - (tryStatUntracked(path)?.mtimeMs ?? 0)) < LOG_INTERVAL) return false;
  try {
    overwrite(path, Buffer.from('.'), 1);
  } catch {
    // The message is then logged each time. Reading the configuration has already logged why this directory fails.
  }
  return true;
}

/** Whether a process exists. Returns undefined on a system without /proc. */
export function isRunning(pid: string): boolean | undefined {
  return tryStatUntracked('/proc/self') && tryLstatUntracked(`/proc/${pid}`) !== undefined;
}

/** Removes the state files of workers and masters that are no longer running. */
export function removeFilesOfEndedWorkers(directory: string): void {
  for (const name of readNamesAsUtf8(directory)) {
    const pid = FILE_NAME.exec(name)?.[1];
    // The file of our own master is always kept, because under the `hidepid` mount option a worker cannot see it run.
    if (pid === undefined || pid === String(process.ppid)) continue;
    const age = Date.now() - (tryLstatUntracked(directory + name)?.mtimeMs ?? NaN);
    if (!(isRunning(pid) ?? age < FORGOTTEN_AFTER)) remove(directory + name);
  }
}
