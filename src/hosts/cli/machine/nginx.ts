// The nginx of this machine, as its packages have set it up.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import type { Directive } from '../../../config/nginx/syntax';
import { buildOptions, findNginx } from '../serve/native';

export interface Installation {
  binary: string;
  version: string;
  prefix: string;
  configuration: string;
  /** The user of its workers, unless the configuration names one. */
  user: string;
}

export function installedNginx(): Installation | undefined {
  const binary = findNginx();
  const { stderr, error } = spawnSync(binary ?? 'nginx', ['-V'], { encoding: 'utf8' });
  if (binary === undefined || error) return undefined;
  const option = buildOptions(binary);
  const prefix = option('prefix') ?? '/usr/local/nginx';
  return {
    binary,
    version: /\d+\.\d+\.\d+/.exec(stderr)?.[0] ?? '',
    prefix,
    configuration: resolve(prefix, option('conf-path') ?? 'conf/nginx.conf'),
    user: option('user') ?? 'nobody',
  };
}

export function workerUser(nginx: Installation | undefined, directives: Directive[]): string {
  return directives.find(({ name }) => name === 'user')?.args[0].text ?? nginx?.user ?? 'nobody';
}
