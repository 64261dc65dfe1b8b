// Compares the nginx and njs in a target's image with those that `npm test` uses on this machine.
import { spawnSync } from 'node:child_process';
import { findNginx } from '../../src/hosts/cli/serve/native';
import { imageOf, TARGETS } from './targets.js';

const QUERY = ['dpkg-query', '--show', 'nginx', 'libnginx-mod-http-js'];

/**
 * Returns the versions of both packages, or '' if they are unknown. The number of the security update is left out,
 * as in "+deb12u9", because debootstrap does not install the latest of those.
 */
function versionsFrom([command, ...args]) {
  const { status, stdout } = spawnSync(command, args, { encoding: 'utf8' });
  return status === 0 ? stdout.replace(/(?<=[+~]deb\d+)u\d+$/gm, '') : '';
}

/** Whether the target has the same Debian packages and the same engine as `npm test` has. */
export function repeatsThisMachine(engine, target) {
  if (TARGETS[target].http || process.env.AUTOLS_ENGINE || findNginx() !== '/usr/sbin/nginx') return false;
  const here = versionsFrom(QUERY);
  const inImage = [engine.command, 'run', '--rm', '--network', 'none', imageOf(target), ...QUERY];
  return here !== '' && here === versionsFrom(inImage);
}
