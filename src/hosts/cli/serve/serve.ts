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
import { claimPort, waitForPort } from './ports';
import type { Launch } from './runtime';
import { SAMPLE_SETTINGS, writeSampleTree } from './sample';

export interface ServeOptions {
  port: number;
  host: string;
  blockHidden?: boolean;
}

export async function serve(given: string | undefined, options: ServeOptions, flags: Variables): Promise<void> {
  const directory = given === undefined ? undefined : existingDirectory(given);
  const settings = activateSettings(flags);
  await pageTemplate(settings, NO_STORE);
  chooseTranslations(settings.language, settings.languagePath, '');
  if (settings.rules.startsWith('/')) readRules(settings.rules);
  if (settings.edit) console.error('autols: there is no login here, so anyone who can reach this server can edit');
  const address = await claimPort(options.host, options.port);
  const runtime = locateNginx(console.error);

  const work = mkdtempSync(join(tmpdir(), 'autols-'));
  try {
    const root = directory ?? writeSampleTree(join(work, 'sample'));
    // Where the directory that is served holds this one, a cache here could be downloaded.
    const ownCache = realDirectory(work).startsWith(realDirectory(root)) ? 'off' : join(work, 'cache');
    const variables = { autols_cache: ownCache, ...(directory ? {} : SAMPLE_SETTINGS), ...flags };
    copyFileSync(packagePath('dist', 'autols.js'), join(work, 'autols.js'));
    copyFileSync(packagePath('nginx', 'autols.conf'), join(work, 'autols.conf'));
    const listen = runtime.isPortForwarded ? String(address.port) : authorityOf(address);
    const configPath = join(work, 'nginx.conf');
    const http = httpConfig(work, root, listen, variables, options.blockHidden === true);
    writeFileSync(configPath, mainConfig(runtime, work, { http, main: 'worker_processes 2;' }));

    const cache = settings.cache.startsWith('/') ? [settings.cache] : [];
    for (const path of cache) mkdirSync(path, { recursive: true });
    const readable = [...(directory ? [directory] : []), ...namedFiles(settings).map(dirname)];
    const launch = runtime.launch(configPath, {
      readable,
      writable: [work, ...cache],
      host: address.address,
      port: address.port,
    });
    if (runtime.runsAsRoot && !/^127\.|^::1$/.test(address.address)) {
      console.error('autols: nginx runs as root here, so visitors can fetch any file that a link in the tree leads to');
    }
    await run(
      launch,
      address,
      `Serving ${directory ?? 'a sample tree'} at http://${authorityOf(address)}/ (Ctrl-C stops)`,
    );
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

function authorityOf({ address, family, port }: AddressInfo): string {
  return `${family === 'IPv6' ? `[${address}]` : address}:${port}`;
}

function namedFiles({ templatePath, rules, header, readme, footer }: Settings): string[] {
  return [templatePath, rules, ...header, ...readme, ...footer].filter((path) => path.startsWith('/'));
}

function httpConfig(work: string, root: string, listen: string, variables: Variables, blocksHidden: boolean): string {
  const sets = Object.entries(variables).map(([name, value = '']) => `set $${name} ${quoteLiteral(value)};`);
  return `js_import autols from ${quote(join(work, 'autols.js'))};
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
        include ${quote(join(work, 'autols.conf'))};
    }
}`;
}

/** Resolves once a signal has stopped nginx. */
async function run({ command, args, env }: Launch, address: AddressInfo, banner: string): Promise<void> {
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
  // Ctrl-C reaches nginx too, which may be gone before this process has seen the signal.
  if (!stopping.signal.aborted && nginx.exitCode !== 0)
    throw appError(hasStarted ? 'nginx stopped unexpectedly' : 'nginx did not start');
}
