// The command `autols serve`, which shows a directory under a real nginx with a temporary configuration.
import { spawn } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { chooseTranslations } from '../../../config/language/choose';
import { activateSettings, type Variables } from '../../../config/settings/read';
import type { Settings } from '../../../config/settings/table';
import { realDirectory } from '../../../config/nginx/served';
import { readRules } from '../../../features/rules/load';
import { NO_STORE } from '../../../listing/create-job';
import { pageTemplate } from '../../../output/view';
import { appError } from '../../../platform/errors';
import { quote, quoteLiteral } from '../nginx-conf/write';
import { packagePath } from '../package';
import { existingDirectory } from '../paths';
import { mainConfig } from './config';
import { locateNginx } from './locate';
import { findFreePort, waitForPort } from './ports';
import type { Launch } from './runtime';
import { SAMPLE_SETTINGS, writeSampleTree } from './sample';

export interface ServeOptions {
  port: number;
  host: string;
  blockHidden?: boolean;
}

/** Serves the directory `given`, or a sample tree, until a signal stops it. `flags` are the `$autols_*` variables. */
export async function serve(given: string | undefined, options: ServeOptions, flags: Variables): Promise<void> {
  const directory = given === undefined ? undefined : existingDirectory(given);
  const settings = activateSettings(flags);
  // The template, language and rules are loaded here only so that a mistake is reported before nginx starts.
  await pageTemplate(settings, NO_STORE);
  chooseTranslations(settings.language, settings.languagePath, '');
  if (settings.rules.startsWith('/')) readRules(settings.rules);
  if (settings.edit) console.error('autols: there is no login here, so anyone who can reach this server can edit');
  const address = await findFreePort(options.host, options.port);
  const runtime = locateNginx(console.error);

  const workDirectory = mkdtempSync(join(tmpdir(), 'autols-'));
  try {
    const root = directory ?? writeSampleTree(join(workDirectory, 'sample'));
    // If the served directory contains the temporary one, visitors could download the cache, so it is turned off.
    const ownCache = realDirectory(workDirectory).startsWith(realDirectory(root))
      ? 'off'
      : join(workDirectory, 'cache');
    const variables = { autols_cache: ownCache, ...(directory ? {} : SAMPLE_SETTINGS), ...flags };
    copyFileSync(packagePath('dist', 'autols.js'), join(workDirectory, 'autols.js'));
    copyFileSync(packagePath('nginx', 'autols.conf'), join(workDirectory, 'autols.conf'));
    const listen = runtime.isPortForwarded ? String(address.port) : authorityOf(address);
    const configPath = join(workDirectory, 'nginx.conf');
    const http = httpConfig(workDirectory, root, listen, variables, options.blockHidden === true);
    writeFileSync(configPath, mainConfig(runtime, workDirectory, { http, main: 'worker_processes 2;' }));

    const cache = settings.cache.startsWith('/') ? [settings.cache] : [];
    for (const path of cache) mkdirSync(path, { recursive: true });
    const readable = [...(directory ? [directory] : []), ...namedFiles(settings).map(dirname)];
    const launch = runtime.launch(configPath, {
      readable,
      writable: [workDirectory, ...cache],
      host: address.address,
      port: address.port,
    });
    if (runtime.runsAsRoot && !/^127\.|^::1$/.test(address.address)) {
      console.error('autols: nginx runs as root here, so visitors can fetch any file that a link in the tree leads to');
    }
    await runNginx(
      launch,
      address,
      `Serving ${directory ?? 'a sample tree'} at http://${authorityOf(address)}/ (Ctrl-C stops)`,
    );
  } finally {
    rmSync(workDirectory, { recursive: true, force: true });
  }
}

function authorityOf({ address, family, port }: AddressInfo): string {
  return `${family === 'IPv6' ? `[${address}]` : address}:${port}`;
}

/** Returns the files that settings name by absolute path, since a container must be given their directories. */
function namedFiles({ templatePath, rules, header, readme, footer }: Settings): string[] {
  return [templatePath, rules, ...header, ...readme, ...footer].filter((path) => path.startsWith('/'));
}

function httpConfig(
  workDirectory: string,
  root: string,
  listen: string,
  variables: Variables,
  blocksHidden: boolean,
): string {
  const sets = Object.entries(variables).map(([name, value = '']) => `set $${name} ${quoteLiteral(value)};`);
  return `js_import autols from ${quote(join(workDirectory, 'autols.js'))};
map "" $autols_hidden { volatile; }
js_set $autols_hidden autols.hidden;
uninitialized_variable_warn off;
log_not_found off;
gzip on;
charset utf-8;
server {
    listen ${listen};
    error_page 403 404 @error;
    location @error { js_content autols.error; }
    location / {
        root ${quoteLiteral(root)};
        ${sets.join('\n        ')}
        ${blocksHidden ? 'if ($autols_hidden) { return 404; }' : ''}
        include ${quote(join(workDirectory, 'autols.conf'))};
    }
}`;
}

/** Runs nginx, and prints `banner` once it listens. Resolves when a signal has stopped it, and throws if it fails. */
async function runNginx({ command, args, env }: Launch, address: AddressInfo, banner: string): Promise<void> {
  const nginx = spawn(command, args, { env, stdio: ['ignore', 'inherit', 'inherit'] });
  const exit = new Promise((resolve) => nginx.once('close', resolve).once('error', resolve));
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
  if (hasStarted) console.log(banner);
  else nginx.kill('SIGTERM');
  await exit;
  // Ctrl-C reaches nginx too, which may exit before this process has seen the signal, so a clean exit is no error.
  if (!stopping.signal.aborted && nginx.exitCode !== 0)
    throw appError(hasStarted ? 'nginx stopped unexpectedly' : 'nginx did not start');
}
