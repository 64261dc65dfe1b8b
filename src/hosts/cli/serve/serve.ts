// The command `autols serve`, which shows a directory under a real nginx with a temporary configuration.
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { activateSettings, type Variables } from '../../../config/settings/read';
import { hashWarnings } from '../../../config/logins/htpasswd';
import type { Managing } from '../../../config/nginx/managed-site';
import { realDirectory } from '../../../config/nginx/served';
import { appError, isAppError } from '../../../platform/errors';
import { oneLine } from '../../../platform/text/escaping/escape';
import { existingDirectory } from '../paths';
import { authorityOf } from './addresses';
import { announce } from './announce';
import { mainConfig } from './config';
import { locateNginx } from './locate';
import { readLogins, type Logins } from './logins';
import { prepareManaging, requireDavModule, type ManageOptions } from './manage';
import { loadNamedFiles, pathsToMount } from './named-paths';
import { findFreePort, waitForPort } from './ports';
import type { Launch } from './runtime';
import { SAMPLE_SETTINGS, writeSampleTree } from './sample';
import { writeSite, type Site } from './site-config';

/** How many milliseconds the last lines of nginx's log may take to arrive after it has exited. */
const LOG_GRACE_TIME = 1000;

export interface ServeOptions extends ManageOptions {
  port: number;
  /** The values of `--auth`, each `USER:PASSWORD` or the path of an htpasswd file. */
  auth?: string[];
  blockHidden?: boolean;
}

/** Serves the directory `given`, or a sample tree, until a signal stops it. `flags` are the `$autols_*` variables. */
export async function serve(given: string | undefined, options: ServeOptions, flags: Variables): Promise<void> {
  const settings = activateSettings(flags);
  const logins = takeLogins(options);
  const hasLogin = logins.users.length > 0;
  const isManaged = settings.manage.length > 0;
  const isWritable = isManaged || settings.edit;
  if (options.maxUploadSize !== undefined && !settings.manage.includes('upload'))
    warn('--max-upload-size has no effect without --manage upload');
  const directory = given === undefined ? undefined : directoryToServe(given, options);
  const loadedFiles = await loadNamedFiles(settings);
  const address = await findFreePort(options.host, options.port);
  const runtime = locateNginx(console.error, isManaged);
  if (isManaged) requireDavModule(runtime, address);
  hashWarnings(logins.users, process.platform === 'linux' || runtime.isPortForwarded === true).forEach(warn);

  const workDirectory = mkdtempSync(join(tmpdir(), 'autols-'));
  let managing: Managing | undefined;
  try {
    const root = directory ?? writeSampleTree(join(workDirectory, 'sample'));
    // If the served directory contains the temporary one, visitors could download the cache, so it is turned off.
    const ownCache = realDirectory(workDirectory).startsWith(realDirectory(root))
      ? 'off'
      : join(workDirectory, 'cache');
    const cache = settings.cache.startsWith('/') ? [settings.cache] : [];
    for (const path of cache) mkdirSync(path, { recursive: true });
    if (isManaged && cache.some((path) => realDirectory(path) === realDirectory(root)))
      throw appError('--cache is the served directory, where visitors could change it; name another');
    if (isManaged) managing = prepareManaging(root, settings.manage, options, hasLogin);
    const site: Site = {
      root,
      listen: runtime.isPortForwarded ? String(address.port) : authorityOf(address.address, address.port),
      variables: { autols_cache: ownCache, ...(directory ? {} : SAMPLE_SETTINGS), ...flags },
      logins,
      blocksHidden: options.blockHidden === true,
      // Without the policy, an HTML file in the tree could make edits in the name of a user who opens it. The policy
      // allows only the styles and scripts of the built-in themes, so it would break any other template.
      sendsContentSecurityPolicy: hasLogin && isWritable && settings.templatePath === '',
      managing,
      ownDirectories: [workDirectory, ...cache],
    };
    const configPath = join(workDirectory, 'nginx.conf');
    const http = await writeSite(site, workDirectory, warn);
    writeFileSync(configPath, mainConfig(runtime, workDirectory, { http, main: 'worker_processes 2;' }));

    const launch = runtime.launch(configPath, {
      readable: [root, ...pathsToMount(settings, loadedFiles)],
      writable: [workDirectory, ...cache, ...(isWritable ? [root] : [])],
      host: address.address,
      port: address.port,
    });
    await runNginx(launch, address, () => {
      announce({
        subject: directory ?? 'a sample tree',
        host: options.host,
        address,
        hasLogin,
        allowsEditing: settings.edit,
        actions: settings.manage,
        maxUploadSize: options.maxUploadSize,
        runsAsRoot: runtime.runsAsRoot,
      });
    });
  } finally {
    rmSync(workDirectory, { recursive: true, force: true });
    if (managing?.uploadDirectory) rmSync(managing.uploadDirectory, { recursive: true, force: true });
  }
}

function warn(message: string): void {
  console.error(`autols: ${oneLine(message)}`);
}

/** Reads the logins, and removes their passwords from where other processes would find them. */
function takeLogins({ auth = [] }: ServeOptions): Logins {
  const fromEnvironment = process.env.AUTOLS_AUTH;
  // The programs that this command starts would inherit the variable.
  delete process.env.AUTOLS_AUTH;
  // Setting the title overwrites the arguments that `ps` shows.
  if (auth.length > 0) process.title = 'autols serve';
  return readLogins(auth, fromEnvironment);
}

/** After `--auth me:two words`, the argument that is taken for the directory is part of a password. */
function directoryToServe(given: string, { auth = [] }: ServeOptions): string {
  try {
    return existingDirectory(given);
  } catch (error) {
    const followsLogin = auth.some((value) => process.argv[process.argv.indexOf(given) - 1].endsWith(value));
    if (!followsLogin || !isAppError(error)) throw error;
    throw appError('the argument after the value of --auth is not a directory; a password with spaces needs quotes');
  }
}

/** Runs nginx, and calls `onStart` once it listens. Resolves when a signal has stopped it, and throws if it fails. */
async function runNginx({ command, args, env }: Launch, address: AddressInfo, onStart: () => void): Promise<void> {
  const nginx = spawn(command, args, { env, stdio: ['ignore', 'inherit', 'pipe'] });
  // nginx logs the user name of a failed login as it was sent, and a terminal would obey control characters in it.
  const log = createInterface(nginx.stderr).on('line', (line) => {
    console.error(oneLine(line));
  });
  const logEnd = new Promise((resolve) => log.once('close', resolve));
  // "close" would also wait for the pipe, which the workers keep open if the master process is killed.
  const exit = new Promise((resolve) => nginx.once('exit', resolve).once('error', resolve));
  const isRunning = (): boolean => nginx.pid !== undefined && nginx.exitCode === null && nginx.signalCode === null;
  const stopping = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      stopping.abort();
      nginx.kill('SIGTERM');
    });
  }

  const wildcards: Record<string, string | undefined> = { '0.0.0.0': '127.0.0.1', '::': '::1' };
  const hasStarted = await waitForPort(wildcards[address.address] ?? address.address, address.port, isRunning);
  if (hasStarted) onStart();
  else nginx.kill('SIGTERM');
  await exit;
  await Promise.race([logEnd, sleep(LOG_GRACE_TIME, undefined, { ref: false })]);
  nginx.stderr.destroy();
  // Ctrl-C reaches nginx too, which may exit before this process has seen the signal, so a clean exit is no error.
  if (!stopping.signal.aborted && nginx.exitCode !== 0)
    throw appError(hasStarted ? 'nginx stopped unexpectedly' : 'nginx did not start');
}
