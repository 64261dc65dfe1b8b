// Starts one nginx: the machine's own, or a container of the target that AUTOLS_TARGET names.
import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { mainConfig } from '../../src/hosts/cli/serve/config';
import { MODULE_IN_IMAGE } from '../../src/hosts/cli/serve/container';
import { locateNginx } from '../../src/hosts/cli/serve/locate';
import { waitForPort } from '../../src/hosts/cli/serve/ports';
import { nginxArgs } from '../../src/hosts/cli/serve/runtime';
import { shellIn } from '../matrix/container.js';
import { TARGETS } from '../matrix/targets.js';
import { succeed } from './tools.js';
import { waitForClockTicks, waitUntil } from './waiting.js';

const IS_ROOT = process.getuid() === 0;

/** These ports, and as many after them, lie below those that the kernel hands out and above those browsers block. */
const [FIRST_PORT, PORT_COUNT] = [11000, 10000];

const tryListen = (port) =>
  new Promise((resolve, reject) => {
    const server = createServer((socket) => socket.destroy()).unref();
    server.on('error', (error) => (error.code === 'EADDRINUSE' ? resolve(undefined) : reject(error)));
    server.listen(port, '127.0.0.1', () => resolve(server));
  });

/**
 * Returns a port that no other test gets. One that the kernel picks could be picked again before its server has
 * started. So this process reserves the port for the rest of its life, by listening on another that stands for it.
 */
export async function freePort() {
  for (let attempt = 0; attempt < 100; attempt++) {
    const port = FIRST_PORT + randomInt(PORT_COUNT);
    const probe = (await tryListen(port + PORT_COUNT)) && (await tryListen(port));
    if (!probe) continue;
    await once(probe.close(), 'close');
    return port;
  }
  throw new Error('found no free port');
}

/**
 * Removes the log lines that a test cannot predict. On a busy machine, the checks of a server can run out of time.
 * And QuickJS measures its context after one request in 256, at random, and logs when it discards it.
 */
const withoutUnpredictableLines = (log) =>
  log.replace(/^.*(?:checking this server takes over|js_context_reuse_max_size).*\n/gm, '');

/** Runs a server until `stop`, and returns once it accepts connections. */
export async function startProcess({ command, args, env, cwd }, port) {
  const child = spawn(command, args, { env: { ...process.env, ...env }, cwd, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const closed = once(child, 'close');
  // Each wait lasts a minute at most. On a busy machine, `npm start` in a fresh clone needs more than one.
  let isUp = false;
  for (let minute = 0; minute < 4 && !isUp; minute++)
    isUp = await waitForPort('127.0.0.1', port, () => child.exitCode === null);
  if (!isUp) {
    child.kill();
    await closed;
    throw new Error(`${command} did not start:\n${output}`);
  }
  return {
    output: () => withoutUnpredictableLines(output),
    stop: async (signal = 'SIGTERM') => {
      child.kill(signal);
      return (await closed)[0];
    },
  };
}

/** Finding nginx runs it twice, so that is done once for all servers. */
let nativeRuntime;

async function startInContainer(target, { home, run }, args, port, env) {
  const shell = shellIn(target);
  const variables = Object.entries(env).map(([name, value]) => `${name}='${value}'`);
  let output;
  const ended = shell(`cd ${home}; exec env ${variables.join(' ')} nginx ${args.join(' ')}`).then(
    (text) => (output = text),
  );
  if (!(await waitForPort('127.0.0.1', port, () => output === undefined)))
    throw new Error(`nginx did not start:\n${output}`);
  // nginx listens a moment before it writes its pid file.
  await waitUntil(() => fs.existsSync(`${run}/nginx.pid`), 'the pid file');
  return { shell, stop: () => Promise.all([shell(`kill $(cat ${run}/nginx.pid)`), ended]) };
}

/**
 * `home` is a scratch directory; the module is installed in home/autols. `httpFor(port)` gives
 * the content of the http block. nginx starts in `home`, and `args` replaces its `-c` option.
 */
export async function startServer(
  home,
  httpFor,
  { target = process.env.AUTOLS_TARGET, main = '', env = {}, name = 'nginx', hasDefaultHashes = false, args } = {},
) {
  const run = join(home, `${name}-run`);
  fs.mkdirSync(run, { recursive: true });
  fs.cpSync('nginx', join(home, 'autols'), { recursive: true });
  fs.copyFileSync('dist/autols.js', join(home, 'autols', 'autols.js'));

  const runtime = target
    ? { modulePath: MODULE_IN_IMAGE, mimeTypes: '/etc/nginx/mime.types', runsAsRoot: IS_ROOT }
    : (nativeRuntime ??= locateNginx(console.log));
  const port = await freePort();
  const log = join(run, 'error.log');
  const configPath = join(home, `${name}.conf`);
  // The workers do not run as root, so that permissions mean something.
  const user = `nobody ${target ? 'nogroup' : (await succeed('id', ['-gn', 'nobody'])).trim()}`;
  const engine = process.env.AUTOLS_ENGINE ? `js_engine ${process.env.AUTOLS_ENGINE};` : '';
  const http = `${TARGETS[target]?.http ?? engine}\n${httpFor(port)}`;
  const config = mainConfig(runtime, run, { http, main, log, user });
  fs.writeFileSync(configPath, hasDefaultHashes ? config.replace(/^variables_hash.*/gm, '') : config);

  const launch = () => runtime.launch(configPath, { readable: [], writable: [home], host: '127.0.0.1', port });
  const server = target
    ? await startInContainer(target, { home, run }, args ?? nginxArgs(configPath), port, { TZ: 'UTC', ...env })
    : await startProcess(
        { ...launch(), ...(args && { args }), cwd: home, env: { ...launch().env, TZ: 'UTC', ...env } },
        port,
      );
  const shell = server.shell ?? ((script) => succeed('sh', ['-c', script]));
  // These scripts use the shell's own commands, because starting programs in a loop would keep a core busy.
  // Not every kernel lists the children of a process.
  const readPids = `read master <${run}/nginx.pid; children=/proc/$master/task/$master/children
    if [ -e $children ]; then read workers <$children
    else workers=$(echo $(grep -ls "^PPid:.$master$" /proc/[0-9]*/status | cut -d/ -f3)); fi`;
  const withPids = (script) => shell(`${readPids}; ${script}`);

  /** Reloads nginx or kills its workers, and returns once only new workers are left. */
  async function replaceWorkers(how) {
    // A worker knows its start only to a tick of 10 ms, so it cannot tell whether an edit that close came before it.
    // Both the edits that were made and those that the test makes next must therefore keep their distance.
    await waitForClockTicks();
    const output = await withPids(`old=$workers; set -- $old; count=$#
      ${how === 'reload' ? 'kill -HUP $master' : 'kill -9 $old'}
      for attempt in $(seq 400); do
        sleep 0.1; ${readPids}; set -- $workers; fresh=0
        for pid in $workers; do case " $old " in *" $pid "*) ;; *) fresh=$((fresh + 1)) ;; esac; done
        [ $# = $count ] && [ $fresh = $count ] && echo replaced && exit
      done`);
    if (!output.includes('replaced')) throw new Error('nginx did not start new workers');
    await waitForClockTicks();
  }

  return {
    port,
    url: `http://127.0.0.1:${port}`,
    stop: () => server.stop(),
    log: () => withoutUnpredictableLines(fs.readFileSync(log, 'utf8')),
    /** Only sends the signal, so old and new workers may both answer afterwards. Most tests need `replaceWorkers`. */
    reload: () => withPids('kill -HUP $master'),
    /** Returns the pids of the workers. */
    workers: async () => (await withPids('echo $workers')).match(/\d+/g) ?? [],
    kill: (pid, signal = 'KILL') => shell(`kill -s ${signal} ${pid}`),
    replaceWorkers,
    killWorkers: () => withPids('kill -9 $workers'),
    /** Returns the CPU time that the workers have used so far, in microseconds. */
    cpuTime: async () => {
      const lines = await withPids(`for pid in $workers; do cut -d' ' -f1 /proc/$pid/schedstat; done`);
      return lines.match(/\d+/g).reduce((sum, time) => sum + time / 1000, 0);
    },
    /** Returns the most memory that a worker has held, in bytes. */
    peakMemory: async () => {
      const lines = await withPids(`for pid in $workers; do grep VmHWM /proc/$pid/status; done`);
      return Math.max(...lines.match(/\d+/g).map(Number)) * 1024;
    },
  };
}

/** The start of a configuration for Debian's Apache that writes only under `home`. */
export function apachePreamble(home, port, more = []) {
  const modules = ['mpm_prefork', 'authz_core', 'autoindex', 'dir', 'alias', 'mime', ...more];
  return `${modules.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`).join('\n')}
    Listen 127.0.0.1:${port}
    ServerName localhost
    PidFile ${home}/apache.pid
    ErrorLog ${home}/apache.log
    TypesConfig /dev/null
    ${IS_ROOT ? 'User nobody\nGroup nogroup' : ''}`;
}
