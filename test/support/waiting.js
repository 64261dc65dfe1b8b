// Helpers that wait for a condition. Tests use them instead of sleeping, since no fixed time suits a loaded machine.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasSettled } from '../../src/platform/disk/dependencies';
import { toBytes } from '../../src/platform/text/encoding/bytes';

const POLL_INTERVAL = 5;
const TIMEOUT = 30000;

/** Unlike `expect.poll`, this also works outside a test. `what` completes "gave up waiting for". */
export async function waitUntil(condition, what) {
  const deadline = Date.now() + TIMEOUT;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${what}`);
    await sleep(POLL_INTERVAL);
  }
}

/** Returns the stats of `path` and of everything below it. Paths are buffers, since a name need not be UTF-8. */
function statTree(path) {
  try {
    const stats = fs.lstatSync(path);
    const names = stats.isDirectory() ? fs.readdirSync(path, { encoding: 'buffer' }) : [];
    return [stats, ...names.flatMap((name) => statTree(Buffer.concat([path, Buffer.from('/'), name])))];
  } catch (error) {
    // Tests close directories on purpose, and nginx removes its temporary files at any time.
    if (error.code === 'EACCES' || error.code === 'ENOENT') return [];
    throw error;
  }
}

const latestCtime = (entries) => entries.reduce((latest, { ctimeMs }) => Math.max(latest, ctimeMs), 0);

/**
 * Waits until the file system's clock has ticked since the last change under `root`. autols does not cache what it
 * read sooner, because a second change within the same tick would leave the ctimes as they are.
 */
export async function waitUntilTreeSettles(root) {
  const entries = statTree(toBytes(root));
  if (entries.length === 0) throw new Error(`cannot read ${root}`);
  const directories = entries.filter((stats) => stats.isDirectory());
  const ctimes = [latestCtime(entries), ...directories.map(({ ctimeMs }) => ctimeMs)];
  // An engine may drop the fraction of a millisecond, and autols waits longer after what looks like a whole second.
  const isSettled = (ctime) => hasSettled(ctime, Date.now()) && hasSettled(Math.floor(ctime), Date.now());
  await waitUntil(() => ctimes.every(isSettled), `the ctimes under ${root} to settle`);
}

/** Waits until a worker can tell what happens next from what has just happened, by the coarse clock of /proc. */
export function waitForClockTicks() {
  const later = Date.now() + 40;
  return waitUntil(() => Date.now() > later, 'the clock to tick');
}
