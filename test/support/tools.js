// Finds and runs the outside programs that tests need, and the autols command itself.
import { execFile, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { findProgram } from '../../src/hosts/cli/serve/native';

/** The Debian package of each tool, where that is not simply the tool's own name. */
const PACKAGES = {
  apache2: 'apache2-bin',
  'mkfs.exfat': 'exfatprogs',
  'mount.exfat-fuse': 'exfat-fuse',
  'ngx_http_fancyindex_module.so': 'libnginx-mod-http-fancyindex',
};

/** Debian's `python3-*` packages are installed for this interpreter, whichever one comes first in the PATH. */
const DEBIAN_PYTHON = '/usr/bin/python3';

/** CI installs every tool, so there a missing one must not pass as a skip. */
function reportMissing(what, debianPackage) {
  const missing = `${what} is not installed (Debian package: ${debianPackage})`;
  if (process.env.CI) throw new Error(missing);
  console.warn(`${missing}, so the tests that need it are skipped`);
}

/**
 * Returns the path of the first of these programs or files that exists. Without one it returns undefined, so that
 * the test can be skipped; in CI it throws instead.
 */
export function tool(...names) {
  const path = names
    .map((name) => (name.startsWith('/') ? existsSync(name) && name : findProgram(name, ['/usr/sbin'])))
    .find(Boolean);
  const name = basename(names[0]);
  if (!path) reportMissing(name, PACKAGES[name] ?? name);
  return path;
}

/** Like `tool`, for a Python interpreter that can import the module. */
export function pythonWith(module) {
  const python = [DEBIAN_PYTHON, findProgram('python3')].find(
    (path) => path && spawnSync(path, ['-c', `import ${module}`]).status === 0,
  );
  if (!python) reportMissing(`Python's ${module}`, `python3-${module}`);
  return python;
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
