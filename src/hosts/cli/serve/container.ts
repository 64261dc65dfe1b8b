import { spawnSync } from 'node:child_process';
import { nginxArgs, type Runtime } from './runtime';

/** The official image has njs. */
const DEFAULT_IMAGE = 'nginx:stable';

export const MODULE_IN_IMAGE = '/usr/lib/nginx/modules/ngx_http_js_module.so';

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

  // Elsewhere containers run in a virtual machine, whose network is not the host's.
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
