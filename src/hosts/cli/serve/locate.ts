// Finds a way to run an nginx that has njs, for `autols serve` and the tests.
import { appError } from '../../../platform/errors';
import { containerRuntime } from './container';
import { downloadedRuntime } from './download';
import { findNginx, nativeRuntime } from './native';
import type { Runtime } from './runtime';

const ADVICE = `no nginx with njs 0.7.9 or later was found. Install one of these:
  Debian, Ubuntu:  apt install nginx libnginx-mod-http-js
  Alpine:          apk add nginx nginx-mod-http-js
  nginx.org's:     the packages nginx and nginx-module-njs
  anywhere else:   Docker or Podman
or set AUTOLS_NGINX to the path of an nginx that has it.`;

/**
 * Tries the system's nginx, then the distribution's packages, then a container. `report` gets progress messages. With
 * `writesAsUser`, the files that a container creates belong to the user of this process, as those of a local nginx do.
 */
export function locateNginx(report: (line: string) => void, writesAsUser = false): Runtime {
  const binary = findNginx();
  const system = binary === undefined ? undefined : nativeRuntime(binary);
  const runtime = system ?? downloadedRuntime(report) ?? containerRuntime(report, writesAsUser);
  if (!runtime) throw appError(ADVICE);
  return runtime;
}
