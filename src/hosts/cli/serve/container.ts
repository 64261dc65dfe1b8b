// Runs nginx in a Docker or Podman container, the last resort of `autols serve`.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { withSlash } from '../../../platform/text/parsing/paths';
import { authorityOf } from './addresses';
import { nginxArgs, type Runtime } from './runtime';

/** The official image includes njs. */
const DEFAULT_IMAGE = 'nginx:stable';

export const MODULE_IN_IMAGE = '/usr/lib/nginx/modules/ngx_http_js_module.so';

/** Returns undefined unless Docker or Podman is running and has the image, or can pull it. */
export function containerRuntime(report: (line: string) => void, writesAsUser: boolean): Runtime | undefined {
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
  const userArgs = writesAsUser && !isPortForwarded ? argsForOwnUser(engine) : [];
  return {
    description: `${image} under ${engine}`,
    modulePath: MODULE_IN_IMAGE,
    mimeTypes: '/etc/nginx/mime.types',
    runsAsRoot: userArgs.length === 0,
    isPortForwarded,
    launch: (configPath, { readable, writable, host, port }) => ({
      command: engine,
      args: [
        ...['run', '--rm', '--entrypoint', 'nginx', '--env', 'TZ'],
        ...userArgs,
        ...(isPortForwarded ? ['--publish', `${authorityOf(host, port)}:${port}`] : ['--network', 'host']),
        ...mountArgs(readable, writable),
        ...[image, ...nginxArgs(configPath)],
      ],
    }),
  };
}

/**
 * Returns the arguments that run the container as the user of this process. There are none if the container's root is
 * that user already, as under a rootless engine or Docker Desktop, where any other ID would stand for a stranger.
 */
function argsForOwnUser(engine: string): string[] {
  const [uid, gid] = [process.getuid?.() ?? 0, process.getgid?.() ?? 0];
  const { stdout } = spawnSync(engine, ['info'], { encoding: 'utf8' });
  if (uid === 0 || /^\s*(?:rootless(?:: true)?|Operating System: Docker Desktop.*)$/m.test(stdout)) return [];
  const groups = (process.getgroups?.() ?? []).flatMap((group) => ['--group-add', String(group)]);
  return ['--user', `${uid}:${gid}`, '--userns', 'host', ...groups];
}

/**
 * Returns the arguments that mount each path at the same place in the container. A path is mounted only once, as the
 * engines demand, and not at all if it lies in a writable one, where it would make a part read-only.
 */
function mountArgs(readable: string[], writable: string[]): string[] {
  const unique = (paths: string[]): string[] => [...new Set(paths.map((path) => resolve(path)))];
  const writablePaths = unique(writable);
  const isWritable = (path: string): boolean => writablePaths.some((top) => withSlash(path).startsWith(withSlash(top)));
  // `--volume` cannot take a path with a colon. `--mount` can take any, as a field of CSV.
  const field = (text: string): string => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return [...unique(readable).filter((path) => !isWritable(path)), ...writablePaths].flatMap((path) => [
    '--mount',
    ['type=bind', `source=${path}`, `target=${path}`, ...(isWritable(path) ? [] : ['readonly'])].map(field).join(','),
  ]);
}
