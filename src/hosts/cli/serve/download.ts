// Gets an nginx with njs on Debian or Ubuntu where none is installed. It unpacks the distribution's packages into the
// user's cache directory, which does not need root.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { findProgram, nativeRuntime } from './native';
import type { Runtime } from './runtime';

const PACKAGES = ['nginx', 'nginx-common', 'libnginx-mod-http-js'];

/** Returns the nginx from the cache, downloading it first if need be, or undefined if that is not possible. */
export function downloadedRuntime(report: (line: string) => void): Runtime | undefined {
  const root = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'autols', 'nginx');
  const cached = unpackedRuntime(root);
  if (cached || !findProgram('apt-get') || !findProgram('dpkg-deb')) return cached;

  report(`No nginx with njs is installed; unpacking your distribution's packages into ${root}`);
  mkdirSync(dirname(root), { recursive: true });
  const work = mkdtempSync(`${root}-`);
  try {
    const failure = downloadAndUnpack(work);
    if (failure !== undefined) {
      report(`That failed: ${failure}`);
      return undefined;
    }
    rmSync(root, { recursive: true, force: true });
    renameSync(join(work, 'root'), root);
    return unpackedRuntime(root);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

function unpackedRuntime(root: string): Runtime | undefined {
  const binary = join(root, 'usr/sbin/nginx');
  if (!existsSync(binary)) return undefined;
  const libraries = ['usr/lib', 'lib']
    .map((directory) => join(root, directory))
    .filter((directory) => existsSync(directory))
    .flatMap((directory) => [directory, ...readdirSync(directory).map((name) => join(directory, name))]);
  return nativeRuntime(binary, root, { ...process.env, LD_LIBRARY_PATH: libraries.join(':') });
}

/**
 * Returns the error message if it fails. apt gets its own lists and cache under `work`, so it needs no lock. It still
 * sees what is installed, and so fetches only the libraries that this machine lacks.
 */
function downloadAndUnpack(work: string): string | undefined {
  const archives = join(work, 'archives');
  for (const directory of [archives, join(work, 'lists')]) mkdirSync(join(directory, 'partial'), { recursive: true });
  const settings = [
    `Dir::State::Lists=${work}/lists`,
    `Dir::Cache=${work}`,
    `Dir::Cache::archives=${archives}`,
    'Debug::NoLocking=1',
  ];
  const apt = ['-qq', ...settings.flatMap((setting) => ['-o', setting])];
  const run = (command: string, args: string[]): string | undefined => {
    const { status, stderr } = spawnSync(command, args, { encoding: 'utf8' });
    return status === 0 ? undefined : (stderr.trim().split('\n').at(-1) ?? command);
  };

  // The result is ignored: one unreachable third-party source fails the update, even if the lists we need arrived.
  run('apt-get', [...apt, 'update']);
  let failure = run('apt-get', [
    ...apt,
    'install',
    '--download-only',
    '--reinstall',
    '--no-install-recommends',
    '-y',
    ...PACKAGES,
  ]);
  for (const name of readdirSync(archives).filter((file) => file.endsWith('.deb'))) {
    failure ??= run('dpkg-deb', ['-x', join(archives, name), join(work, 'root')]);
  }
  return failure;
}
