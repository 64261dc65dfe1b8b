// Prepares what `autols serve --manage` needs: an nginx that can write, a place for unfinished uploads, and the modes
// of new files.
import { spawnSync } from 'node:child_process';
import type { AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import { isHostName, type Managing } from '../../../config/nginx/managed-site';
import { createUploadDirectory, writableSubdirectories } from '../../../config/nginx/upload-directory';
import type { Action } from '../../../config/settings/choices';
import { mayAccess } from '../../../platform/disk/untracked';
import { appError } from '../../../platform/errors';
import type { Runtime } from './runtime';

export interface ManageOptions {
  host: string;
  maxUploadSize?: number;
  trustedHosts?: string[];
}

export function requireDavModule(runtime: Runtime, { address, port }: AddressInfo): void {
  // With -V, nginx reads no configuration.
  const { command, args, env } = runtime.launch('/dev/null', { readable: [], writable: [], host: address, port });
  const { stderr, status } = spawnSync(command, [...args, '-V'], { encoding: 'utf8', env });
  // An nginx that does not run at all is about to say why.
  if (status === 0 && stderr.includes('configure arguments:') && !stderr.includes('--with-http_dav_module'))
    throw appError(
      `--manage needs nginx's dav module, which ${runtime.description} was built without\n  Set AUTOLS_NGINX, or AUTOLS_IMAGE for a container, to an nginx that was built --with-http_dav_module`,
    );
}

/** The caller has to remove the `uploadDirectory` of the result. */
export function prepareManaging(root: string, actions: Action[], options: ManageOptions, hasLogin: boolean): Managing {
  const parent = mayAccess(root, 'write in') ? root : writableSubdirectories(root).at(0);
  if (parent === undefined) throw appError(`--manage: you may not write in ${root}, nor in a directory directly in it`);
  const ownNames = [options.host, hostname(), `${hostname().split('.')[0]}.local`].filter(isHostName);
  return {
    uploadDirectory: actions.includes('upload') ? createUploadDirectory(parent) : undefined,
    maxUploadSize: options.maxUploadSize,
    trustedHosts: hasLogin ? undefined : [...ownNames, ...(options.trustedHosts ?? [])],
    trustedHostsOption: '--trusted-hosts',
  };
}

/** Returns the `dav_access` that gives uploads the mode of any other file that this user creates. */
export function accessDirective(): string {
  // The mask can only be read by setting it.
  const mask = process.umask(0o077);
  process.umask(mask);
  const accessOf = (who: string, denied: number): string =>
    denied & 0o4 ? '' : ` ${who}:${denied & 0o2 ? 'r' : 'rw'}`;
  return `dav_access user:rw${accessOf('group', mask >> 3)}${accessOf('all', mask)};`;
}
