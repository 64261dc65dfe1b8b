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

/** The system's nginx; else the distribution's packages, unpacked; else a container. */
export function locateNginx(report: (line: string) => void): Runtime {
  const binary = findNginx();
  const system = binary === undefined ? undefined : nativeRuntime(binary);
  const runtime = system ?? downloadedRuntime(report) ?? containerRuntime(report);
  if (!runtime) throw appError(ADVICE);
  return runtime;
}
