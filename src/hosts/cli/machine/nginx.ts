// Finds the nginx that is installed on this machine and its defaults, for `autols check` and `autols install`.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import type { Directive } from '../../../config/nginx/syntax';
import { readConfigureOptions, findNginx } from '../serve/native';

export interface Installation {
  binary: string;
  version: string;
  /** The directory from which nginx resolves relative paths, such as those of `load_module`. */
  prefix: string;
  /** The path of the main configuration file. */
  configuration: string;
  /** The user that the workers run as if the configuration has no `user` directive. */
  user: string;
  /** Where request bodies are kept if the configuration has no `client_body_temp_path`. */
  bodyDirectory: string;
  hasDavModule: boolean;
}

/** Returns what `nginx -V` says about the installed nginx, or undefined if there is none that runs. */
export function installedNginx(): Installation | undefined {
  const binary = findNginx();
  const { stderr, error } = spawnSync(binary ?? 'nginx', ['-V'], { encoding: 'utf8' });
  if (binary === undefined || error) return undefined;
  const option = readConfigureOptions(binary);
  const prefix = option('prefix') ?? '/usr/local/nginx';
  return {
    binary,
    version: /\d+\.\d+\.\d+/.exec(stderr)?.[0] ?? '',
    prefix,
    configuration: resolve(prefix, option('conf-path') ?? 'conf/nginx.conf'),
    user: option('user') ?? 'nobody',
    bodyDirectory: resolve(prefix, option('http-client-body-temp-path') ?? 'client_body_temp'),
    hasDavModule: stderr.includes('--with-http_dav_module'),
  };
}

/** Returns the name of the user that nginx's workers run as. `directives` are the top level of the configuration. */
export function workerUser(nginx: Installation | undefined, directives: Directive[]): string {
  return directives.find(({ name }) => name === 'user')?.args[0].text ?? nginx?.user ?? 'nobody';
}
