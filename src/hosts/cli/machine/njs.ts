// Only njs itself knows its version, so a throwaway nginx on a socket of its own is asked.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { appError } from '../../../platform/errors';
import { quote } from '../nginx-conf/write';
import { mainConfig } from '../serve/config';
import { nginxArgs } from '../serve/runtime';

const SCRIPT = 'export default { version(r) { r.return(200, njs.version); } };';
const PATIENCE = 5000;

/** As three numbers. Throws with nginx's own words if it cannot run njs with this engine. */
export async function njsVersion(
  nginx: { binary: string; modulePath?: string; env?: NodeJS.ProcessEnv },
  engine?: string,
): Promise<string> {
  const directory = mkdtempSync(join(tmpdir(), 'autols-probe-'));
  const [script, socketPath, configuration] = ['probe.js', 'socket', 'nginx.conf'].map((name) => join(directory, name));
  const http = `${engine ? `js_engine ${quote(engine)};` : ''}
    js_import probe from ${quote(script)};
    server { listen ${quote(`unix:${socketPath}`)}; location / { js_content probe.version; } }`;
  writeFileSync(script, SCRIPT);
  writeFileSync(configuration, mainConfig({ modulePath: nginx.modulePath, runsAsRoot: false }, directory, { http }));
  const child = spawn(nginx.binary, nginxArgs(configuration), { env: nginx.env, stdio: ['ignore', 'ignore', 'pipe'] });
  const closed = once(child, 'close');
  const complaint = text(child.stderr);
  try {
    for (let waited = 0; !existsSync(socketPath) && child.exitCode === null && waited < PATIENCE; waited += 10)
      await sleep(10);
    if (child.exitCode !== null)
      throw appError(/\[emerg\] \S+ (.*?)(?: in \S+:\d+)?$/m.exec(await complaint)?.[1] ?? 'nginx did not start');
    const [reply] = (await once(
      get({ socketPath, agent: false, signal: AbortSignal.timeout(PATIENCE) }),
      'response',
    )) as [NodeJS.ReadableStream];
    return await text(reply);
  } finally {
    child.kill();
    await closed;
    rmSync(directory, { recursive: true, force: true });
  }
}

export function isBefore(version: string, other: string): boolean {
  return version.localeCompare(other, 'en', { numeric: true }) < 0;
}
