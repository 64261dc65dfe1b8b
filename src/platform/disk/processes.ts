// What Linux's /proc tells about other processes. On other systems, or where /proc is hidden, it tells nothing.
import { tryStatUntracked, tryReadFile } from './untracked';
import { readNamesAsUtf8 } from './directory';

/** /proc counts time in ticks of this many milliseconds on every architecture that nginx runs on. */
const TICK = 10;

export interface ProcessInfo {
  pid: number;
  parent: number;
  /** The name of its program. */
  name: string;
  /** In milliseconds since 1970, exact to a tick. */
  startedAt: number;
}

/** The peek spares njs 0.7.9 an exception, for which it would log a notice. */
function readProcFile(path: string): string {
  return (tryStatUntracked(path, true) && tryReadFile(path)?.toString()) ?? '';
}

export function processInfo(pid: number): ProcessInfo | undefined {
  const stat = readProcFile(`/proc/${pid}/stat`);
  const uptime = 1000 * parseFloat(readProcFile('/proc/uptime'));
  // The name stands in brackets and may hold spaces, so the other fields are counted from its end.
  const nameEnd = stat.lastIndexOf(')');
  const fields = stat.slice(nameEnd + 2).split(' ');
  const age = uptime - TICK * Number(fields[19]);
  // Some containers show their own uptime beside the host's start times, which makes the age negative.
  if (!(age >= -TICK) || fields[0] === 'Z') return undefined;
  return {
    pid,
    parent: Number(fields[1]),
    name: stat.slice(stat.indexOf('(') + 1, nameEnd),
    startedAt: Date.now() - age,
  };
}

/** The title that `ps` shows. Empty once the process has ended. */
export function titleOf(pid: number): string {
  return readProcFile(`/proc/${pid}/cmdline`);
}

/** The processes that have the same parent and user as `self`, with itself among them. */
export function siblingsOf(self: ProcessInfo): ProcessInfo[] {
  const user = tryStatUntracked(`/proc/${self.pid}`, true)?.uid;
  const siblings: ProcessInfo[] = [];
  for (const name of readNamesAsUtf8('/proc')) {
    const isOurs = Number(name) > 0 && tryStatUntracked(`/proc/${name}`, true)?.uid === user;
    const info = isOurs ? processInfo(Number(name)) : undefined;
    if (info?.parent === self.parent) siblings.push(info);
  }
  return siblings;
}
