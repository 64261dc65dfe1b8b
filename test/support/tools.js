import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { findProgram } from '../../src/hosts/cli/serve/native';

/** Where a tool is. Without it, a test that needs it is skipped; in CI that is a failure instead. */
export function tool(...names) {
  const path = names
    .map((name) => (name.startsWith('/') ? existsSync(name) && name : findProgram(name, ['/usr/sbin'])))
    .find(Boolean);
  if (!path && process.env.CI) throw new Error(`${names[0]} is not installed`);
  if (!path) console.warn(`${names[0]} is not installed, so the tests that need it are skipped`);
  return path;
}

/** Runs a program to its end, whatever its status. */
export function run(command, args, options = {}) {
  return new Promise((resolve) => {
    const settings = {
      timeout: 50000,
      maxBuffer: 2 ** 28,
      ...options,
      env: { ...process.env, LC_ALL: 'C.UTF-8', ...options.env },
    };
    execFile(command, args, settings, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

export async function succeed(command, args, options) {
  const { status, stdout, stderr } = await run(command, args, options);
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

export const CLI = new URL('../../dist/cli.js', import.meta.url).pathname;

export const autols = (args, options) => run(process.execPath, [CLI, ...args], options);
