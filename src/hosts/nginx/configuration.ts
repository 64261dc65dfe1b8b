// A worker reads its configuration once, when it first needs it, and keeps what matters in a file.
import type { Site } from '../../config/wiring/places';
import type { Knowledge } from '../../config/wiring/resolve';
import { sitesIn } from '../../config/wiring/sites.lazy';
import { tryReadFile, tryStat } from '../../platform/disk/read';
import { writeAtomically } from '../../platform/disk/write';
import { isFault, located, messageOf } from '../../platform/fault';
import { baseName, directoryOf } from '../../platform/text/paths';
import { BUNDLE_VERSION } from '../../request/cache/version.baked';
import { removeFilesOfEndedWorkers, type Worker } from '../../request/cache/worker';

/** Its first line tells whose it is, the second holds any trouble, and each of the others a server. */
function describeConfiguration(stamp: string, log: (message: string) => void): string {
  const troubles: string[] = [];
  let sites: Site[] = [];
  try {
    sites = sitesIn(configurationPath(), (trouble) => troubles.push(trouble));
  } catch (error) {
    troubles.push(located(messageOf(error), isFault(error) ? error.position : undefined));
  }
  for (const trouble of troubles) log(trouble);
  return [stamp, JSON.stringify(troubles[0] ?? ''), ...sites.map((site) => JSON.stringify(site))].join('\n');
}

export function knowledgeOf(worker: Worker, serverName: string, log: (message: string) => void): Knowledge {
  const path = worker.prefix && `${worker.prefix}.wiring`;
  const stamp = `${BUNDLE_VERSION} ${worker.identity}`;
  let text = path && tryStat(path) ? tryReadFile(path)?.toString() : undefined;
  if (!text?.startsWith(`${stamp}\n`)) {
    text = describeConfiguration(stamp, log);
    try {
      if (path) removeFilesOfEndedWorkers(directoryOf(path));
      if (path) writeAtomically(path, Buffer.from(text));
    } catch (error) {
      log(`cannot write ${path ?? ''}: ${messageOf(error)}`);
    }
  }
  const lines = text.split('\n');
  const start = `{"name":${JSON.stringify(serverName.toLowerCase())},`;
  const named = lines.filter((line) => line.startsWith(start));
  // A first name such as `$hostname` is not in the file as the request has it.
  const found = named.length > 0 ? named : lines.filter((line) => line.startsWith('{"name":"$'));
  return { trouble: JSON.parse(lines[1]) as string, sites: found.map((line) => JSON.parse(line) as Site) };
}

/** `conf_file_path` came with njs 0.8.0. */
function configurationPath(): string {
  const { conf_file_path: path, conf_prefix: directory } = ngx as { conf_file_path?: string; conf_prefix: string };
  if (path !== undefined) return path;
  const flag = process.argv.findIndex((word) => word.startsWith('-c'));
  const given = flag < 0 ? 'nginx.conf' : process.argv[flag].slice(2) || process.argv[flag + 1];
  return directory + baseName(given);
}
