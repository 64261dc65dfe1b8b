// Reads the start times of processes from Linux's /proc. From those, hosts/nginx/load-time.ts works out when nginx last
// loaded its configuration, so that a worker can tell whether a file on the disk is the one that nginx runs with. On
// other systems, or where /proc is hidden, no information is available.
import { tryStatUntracked, tryReadFile } from './untracked';
import { readNamesAsUtf8 } from './directory';

/** /proc counts time in ticks of this many milliseconds on every architecture that nginx runs on. */
const TICK = 10;

/** The indexes of fields in /proc/PID/stat, counted from the one after the program's name. */
const [STATE, PARENT_PID, START_TIME] = [0, 1, 19];
const ZOMBIE = 'Z';

export interface ProcessInfo {
  pid: number;
  /** The pid of the parent process. */
  parent: number;
  /** The name of the program that the process runs. */
  name: string;
  /** When the process started, in milliseconds since 1970 and exact to a tick. */
  startedAt: number;
}

/** Returns '' for a missing file. The stat comes first because njs 0.7.9 would log a notice for the exception. */
function readProcFile(path: string): string {
  return (tryStatUntracked(path) && tryReadFile(path)?.toString()) ?? '';
}

/** Returns when the machine started. It is measured again if the process was held up between reading the two clocks. */
function bootTime(attemptsLeft = 3): number {
  const now = Date.now();
  const uptime = 1000 * parseFloat(readProcFile('/proc/uptime'));
  return Date.now() - now > TICK && attemptsLeft > 0 ? bootTime(attemptsLeft - 1) : now - uptime;
}

/** Returns undefined if the process has ended, or if its start time cannot be worked out. */
export function processInfo(pid: number): ProcessInfo | undefined {
  const stat = readProcFile(`/proc/${pid}/stat`);
  // The name stands in brackets and may hold spaces, so the other fields are counted from its end.
  const nameEnd = stat.lastIndexOf(')');
  const fields = stat.slice(nameEnd + 2).split(' ');
  const startedAt = bootTime() + TICK * Number(fields[START_TIME]);
  // Some containers show their own uptime beside the host's start times, which puts the start in the future.
  if (!(startedAt <= Date.now() + TICK) || fields[STATE] === ZOMBIE) return undefined;
  return {
    pid,
    parent: Number(fields[PARENT_PID]),
    name: stat.slice(stat.indexOf('(') + 1, nameEnd),
    startedAt,
  };
}

/** Returns the title that `ps` shows, such as "nginx: worker process". It is empty once the process has ended. */
export function titleOf(pid: number): string {
  return readProcFile(`/proc/${pid}/cmdline`);
}

/** Returns the processes that have the same parent and user as `self`, including `self`. */
export function siblingsOf(self: ProcessInfo): ProcessInfo[] {
  const user = tryStatUntracked(`/proc/${self.pid}`)?.uid;
  const siblings: ProcessInfo[] = [];
  for (const name of readNamesAsUtf8('/proc')) {
    const isOurs = Number(name) > 0 && tryStatUntracked(`/proc/${name}`)?.uid === user;
    const info = isOurs ? processInfo(Number(name)) : undefined;
    if (info?.parent === self.parent) siblings.push(info);
  }
  return siblings;
}
