// Builds the project's Dockerfile without a registry, and runs containers of it on loopback.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { ensureImage } from '../matrix/engine.js';
import { DEFAULT_TARGETS, imageOf } from '../matrix/targets.js';
import { fetchRaw } from './http.js';
import { freePort, startProcess } from './server.js';
import { run, succeed } from './tools.js';

const PREFIX = `localhost/autols-docker-test-${process.pid}`;
const OLDEST = DEFAULT_TARGETS[0];
const NEWEST = DEFAULT_TARGETS.includes('testing') ? 'testing' : OLDEST;

/** BusyBox takes the place of every program that it has, as on Alpine. The base has also left root. */
const LIKE_ALPINE = `COPY busybox /usr/bin/
RUN for name in $(busybox --list); do [ $name = busybox ] || busybox ln -sf /usr/bin/busybox /usr/bin/$name; done \\
    && rm /usr/bin/bash
USER 101`;

/** `workspace` makes scratch directories. Call `removeImages` at the end. */
export function createDocker(engine, workspace) {
  const images = [];
  let containerCount = 0;

  async function build(name, context, args = {}) {
    const image = `${PREFIX}-${name}`;
    images.unshift(image);
    // Podman's own format has no health check, and its cache of layers would outlive the test.
    const options = engine.command === 'podman' ? ['--format', 'docker', '--layers=false'] : [];
    const buildArgs = Object.entries(args).flatMap(([arg, value]) => ['--build-arg', `${arg}=${value}`]);
    await succeed(engine.command, ['build', '--network', 'host', ...options, ...buildArgs, '-t', image, context], {
      timeout: 400000,
    });
    return image;
  }

  /** Makes an image with this machine's Node.js and npm, which uses the registry and certificates that they use. */
  async function buildNodeImage() {
    const npmSetting = async (name) => (await succeed('npm', ['config', 'get', name])).trim();
    const [registry, cafile] = await Promise.all(['registry', 'cafile'].map(npmSetting));
    const hasCafile = fs.existsSync(cafile);
    const context = workspace({
      Dockerfile: `FROM ${imageOf(OLDEST)}\nCOPY root/ /\nRUN ln -s /opt/npm/bin/npm-cli.js /usr/local/bin/npm\n`,
      'root/root/.npmrc': `registry=${registry}\n${hasCafile ? 'cafile=/opt/ca.pem\n' : ''}`,
      'root/opt/ca.pem': hasCafile ? fs.readFileSync(cafile) : '',
    });
    const npm = fs.realpathSync((await succeed('sh', ['-c', 'command -v npm'])).trim());
    fs.cpSync(dirname(dirname(npm)), `${context}/root/opt/npm`, { recursive: true });
    fs.cpSync(process.execPath, `${context}/root/usr/local/bin/node`);
    return build('node', context);
  }

  /** Returns the arguments for a container. `files` is a tree as for `writeTree`, by the paths to mount them at. */
  function runArgs(
    image,
    port,
    { env = {}, files = {}, srv, srvMode = 'ro', options = [], args = [], edit = (conf) => conf },
  ) {
    // The container has the host's network, so it gets a container.conf that listens on loopback.
    const conf = edit(fs.readFileSync('nginx/container.conf', 'utf8')).replace('8080;', `127.0.0.1:${port};`);
    const mounted = { '/etc/nginx/autols/container.conf': conf, ...files };
    const home = workspace(mounted);
    const name = `autols-docker-test-${process.pid}-${++containerCount}`;
    return {
      name,
      args: [
        // The tests run the health check themselves, since Podman needs systemd to schedule it.
        ...['run', '--rm', '--name', name, '--network', 'host', '--no-healthcheck', ...options],
        ...(srv ? ['-v', `${srv}:/srv:${srvMode}`] : []),
        ...Object.keys(mounted).flatMap((path) => ['-v', `${home}${path}:${path}:ro`]),
        ...Object.entries(env).flatMap(([variable, value]) => ['-e', `${variable}=${value}`]),
        ...[image, ...args],
      ],
    };
  }

  return {
    /** Builds the checkout, on the oldest njs. .dockerignore leaves out all that a fresh clone lacks. */
    async buildFromSource() {
      ensureImage(engine, OLDEST);
      return build('source', '.', { BASE: imageOf(OLDEST), NODE: await buildNodeImage() });
    },

    /** Builds the unpacked npm package, on the newest njs and with no Node.js at all. */
    async buildFromPackage(busybox) {
      ensureImage(engine, NEWEST);
      const base = await build(
        'base',
        workspace({
          Dockerfile: `FROM ${imageOf(NEWEST)}\n${LIKE_ALPINE}\n`,
          busybox: { content: fs.readFileSync(busybox), mode: 0o755 },
        }),
      );
      const into = workspace();
      const tarball = await succeed('npm', ['pack', '--silent', '--ignore-scripts', '--pack-destination', into]);
      await succeed('tar', ['-xf', tarball.trim()], { cwd: into });
      return build('package', `${into}/package`, { BASE: base, NODE: base });
    },

    /** Runs a container that is expected to end by itself, and returns its status and output. */
    async runToEnd(image, setup) {
      const { name, args } = runArgs(image, await freePort(), setup);
      try {
        return await run(engine.command, args, { timeout: 150000 });
      } finally {
        await run(engine.command, ['rm', '-f', name]);
      }
    },

    /** Runs a container around `use`, stops it as `docker stop` does, and returns its exit status and output. */
    async whileRunning(image, setup, use) {
      const port = await freePort();
      const { name, args } = runArgs(image, port, setup);
      try {
        const server = await startProcess({ command: engine.command, args }, port);
        const exec = (...command) => run(engine.command, ['exec', name, ...command]);
        await use({ get: (uri, request) => fetchRaw(port, uri, request), exec, port, name, output: server.output });
        const whileUp = server.output();
        await succeed(engine.command, ['stop', name]);
        const status = await server.stop(0);
        // When it stops, nginx kills a worker that takes over a second to end, as one can on a busy machine.
        const whileStopping = server
          .output()
          .slice(whileUp.length)
          .replace(/.*exited on signal 9\n/g, '');
        return { status, output: whileUp + whileStopping };
      } finally {
        await run(engine.command, ['rm', '-f', name]);
      }
    },

    removeImages: () => run(engine.command, ['rmi', ...images]),
  };
}
