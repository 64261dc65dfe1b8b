// Whether this machine's njs can run the bundle.
import { resolve } from 'node:path';
import type { Directive } from '../../../config/nginx/syntax';
import { isAppError } from '../../../platform/errors';
import type { Installation } from '../machine/nginx';
import { isBefore, njsVersion } from '../machine/njs';
import type { Problem } from './problems';

const choosesQuickJs = ({ name, args }: Directive): boolean => name === 'js_engine' && args[0].text === 'qjs';

export async function checkEngine({ binary, prefix }: Installation, all: Directive[]): Promise<Problem[]> {
  const loading = all.find(
    ({ name, args }) => name === 'load_module' && args[0].text.endsWith('ngx_http_js_module.so'),
  );
  const choice = all.find(choosesQuickJs);
  const { position } = choice ?? loading ?? {};
  let version: string;
  try {
    version = await njsVersion(
      { binary, modulePath: loading && resolve(prefix, loading.args[0].text) },
      choice && 'qjs',
    );
  } catch (error) {
    if (!isAppError(error)) throw error;
    const mend = loading ? '' : '; install libnginx-mod-http-js or nginx-module-njs, and name it in a load_module';
    return [{ message: `nginx cannot run njs (${error.message})${mend}`, position }];
  }
  console.log(`njs ${version}, with ${choice ? 'QuickJS' : 'its built-in engine'}`);
  return checkVersion(version, all).map((problem) => ({ ...problem, position }));
}

export function checkVersion(version: string, all: Directive[]): Problem[] {
  const isQuickJs = all.some(choosesQuickJs);
  if (isBefore(version, '0.7.9')) return [{ message: 'autols needs njs 0.7.9 or later' }];
  if (isQuickJs && isBefore(version, '0.8.10'))
    return [{ message: 'with QuickJS, autols needs njs 0.8.10 or later; remove this line' }];
  if (isQuickJs && !isBefore(version, '0.9.1') && !all.some(({ name }) => name === 'js_context_reuse_max_size')) {
    const message = 'QuickJS will now and then discard a context, with a warning; add: js_context_reuse_max_size 16m;';
    return [{ message, isHint: true }];
  }
  if (isBefore(version, '0.8.0') || !isBefore(version, '0.8.6')) return [];
  return [
    { message: 'njs 0.8.0 to 0.8.5 cannot read names that are not UTF-8; listings log and omit them', isHint: true },
  ];
}
