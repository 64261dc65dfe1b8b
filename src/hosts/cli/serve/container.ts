// Runs nginx in a Docker or Podman container, the last resort of `autols serve`.
import { spawnSync } from 'node:child_process';
import { nginxArgs, type Runtime } from './runtime';

/** The official image includes njs. */
const DEFAULT_IMAGE = 'nginx:stable';

export const MODULE_IN_IMAGE = '/usr/lib/nginx/modules/ngx_http_js_module.so';

/** Returns undefined unless Docker or Podman is running and has the image, or can pull it. */
export function containerRuntime(report: (line: string) => void): Runtime | undefined {
  const image = process.env.AUTOLS_IMAGE ?? DEFAULT_IMAGE;
  const succeeds = (engine: string, args: string[]): boolean =>
    spawnSync(engine, args, { stdio: 'ignore' }).status === 0;
  const engine = ['docker', 'podman'].find((candidate) => {
    if (!succeeds(candidate, ['info'])) return false;
    if (succeeds(candidate, ['image', 'inspect', image])) return true;
    report(`Pulling ${image} with ${candidate}`);
    return succeeds(candidate, ['pull', image]);
  });
  if (engine === undefined) return undefined;

  // Except on Linux, containers run in a virtual machine whose network is not the host's, so the port is published.
  const isPortForwarded = process.platform !== 'linux';
  return {
    description: `${image} under ${engine}`,
    modulePath: MODULE_IN_IMAGE,
    mimeTypes: '/etc/nginx/mime.types',
    runsAsRoot: true,
    isPortForwarded,
    launch: (configPath, { readable, writable, host, port }) => ({
      command: engine,
      args: [
        ...['run', '--rm', '--entrypoint', 'nginx', '--env', 'TZ'],
        ...(isPortForwarded ? ['--publish', `${host}:${port}:${port}`] : ['--network', 'host']),
        ...[...new Set(readable)].flatMap((path) => ['--volume', `${path}:${path}:ro`]),
        ...writable.flatMap((path) => ['--volume', `${path}:${path}`]),
        ...[image, ...nginxArgs(configPath)],
      ],
    }),
  };
}
