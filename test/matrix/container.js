// Runs shell scripts in a container of a target. Starting a container, or a command in one, takes the engine about a
// second. So each test process has one container, whose shell reads from a pipe, and which ends when that pipe closes.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { createInterface } from 'node:readline';
import { SCRATCH_ROOT } from '../support/tree.js';
import { imageOf } from './targets.js';

const shells = new Map();

/** Returns a function that runs a script and gives all its output. Of this machine, it sees only `SCRATCH_ROOT`. */
export function shellIn(target) {
  const image = imageOf(target);
  if (!shells.has(image)) shells.set(image, startShell(image));
  return shells.get(image);
}

function startShell(image) {
  const user = `${process.getuid()}:${process.getgid()}`;
  const options = ['-i', '--rm', '--network=host', `--user=${user}`, `-v${SCRATCH_ROOT}:${SCRATCH_ROOT}`];
  const child = spawn(process.env.AUTOLS_CONTAINER_COMMAND, ['run', ...options, '--entrypoint=sh', image], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const running = new Map();
  createInterface(child.stdout).on('line', (directory) => running.get(directory).resolve());
  child.on('close', (status) => {
    shells.delete(image);
    for (const { reject } of running.values()) reject(new Error(`the container of ${image} ended with ${status}`));
  });
  // Only a script that is running keeps this process alive.
  child.unref();
  child.stdin.unref();

  return async (script) => {
    const directory = fs.mkdtempSync(`${SCRATCH_ROOT}/script-`);
    try {
      fs.writeFileSync(`${directory}/script`, script);
      child.stdout.ref();
      child.stdin.write(`(sh ${directory}/script >${directory}/output 2>&1 </dev/null; echo ${directory}) &\n`);
      await new Promise((resolve, reject) => running.set(directory, { resolve, reject }));
      return fs.readFileSync(`${directory}/output`, 'utf8');
    } finally {
      running.delete(directory);
      if (running.size === 0) child.stdout.unref();
      fs.rmSync(directory, { recursive: true });
    }
  };
}
