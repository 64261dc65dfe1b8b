// Runs once before all test files. It finds nginx, and works out what its engine can do for engine.js.
import { isBefore, njsVersion } from '../../src/hosts/cli/machine/njs';
import { locateNginx } from '../../src/hosts/cli/serve/locate';

/** Fetches an nginx once, if that is needed, before test files would all try at the same time. */
export default async function setUp({ provide }) {
  const runtime = process.env.AUTOLS_TARGET ? undefined : locateNginx(console.log);
  const { command, args, env } = runtime?.launch('', { readable: [], writable: [] }) ?? {};
  const isNative = args?.[0] === '-e';
  const version = isNative ? await njsVersion({ binary: command, modulePath: runtime.modulePath, env }) : '';
  if (runtime) console.log(`Testing with ${runtime.description}${version && `, njs ${version}`}`);
  provide('countsReaders', !isNative || !process.env.AUTOLS_ENGINE || !isBefore(version, '0.9.2'));
  provide('isQuickJs', Boolean(process.env.AUTOLS_ENGINE || process.env.AUTOLS_TARGET?.includes('quickjs')));
  const isOldImage = process.env.AUTOLS_TARGET === 'debian12' && !process.env.AUTOLS_IMAGE;
  provide('hasZlibModule', isNative ? !isBefore(version, '0.7.12') : !isOldImage);
  provide('readsInvalidBytes', !isNative || isBefore(version, '0.8.0') || !isBefore(version, '0.8.6'));
}
