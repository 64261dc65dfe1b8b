// Measures the CPU time of an nginx worker. It reads this machine's /proc, which also shows the processes of a
// container, because running a command there would take longer than a short round does.
import fs from 'node:fs';
import { waitUntil } from '../support/waiting.js';

/** Returns a file of /proc, or an empty string if the process has ended meanwhile. */
function readProcessFile(pid, name) {
  try {
    return fs.readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch (error) {
    if (error.code === 'ENOENT' || error.code === 'ESRCH') return '';
    throw error;
  }
}

const statusField = (pid, name) => new RegExp(`^${name}:\\s+(\\w+)`, 'm').exec(readProcessFile(pid, 'status'))?.[1];

function findWorker(configPath) {
  return fs
    .readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name) && readProcessFile(name, 'cmdline').startsWith('nginx: worker'))
    .find((pid) => readProcessFile(statusField(pid, 'PPid'), 'cmdline').includes(configPath));
}

/**
 * Returns a function that runs `work`, and gives its `result` with the `cpu` time in microseconds that the worker used
 * meanwhile. The worker is that of the nginx which was started with `configPath`.
 */
export async function cpuMeterFor(configPath) {
  await waitUntil(() => findWorker(configPath), `the worker for ${configPath} to show in /proc`);
  const pid = findWorker(configPath);
  const cpuTime = async () => {
    // A worker goes on to clean up after its reply, and the kernel's count is exact only while a process sleeps.
    await waitUntil(() => statusField(pid, 'State') === 'S', 'the worker to rest');
    return Number(readProcessFile(pid, 'schedstat').split(' ')[0]) / 1000;
  };
  return async (work) => {
    const before = await cpuTime();
    const result = await work();
    return { result, cpu: (await cpuTime()) - before };
  };
}
