// A worker reads its configuration once, when it first needs it, and keeps what matters in a file.
import type { Site } from '../../config/wiring/places';
import type { Knowledge } from '../../config/wiring/resolve';
import { sitesIn } from '../../config/wiring/sites.lazy';
import { peek, tryReadFile, tryReadPart } from '../../platform/disk/calls';
import { writeAtomically } from '../../platform/disk/write';
import { isFault, located, messageOf } from '../../platform/fault';
import { checksum } from '../../platform/text/digest';
import { baseName, directoryOf } from '../../platform/text/paths';
import { BUNDLE_VERSION } from '../../request/cache/version.baked';
import { removeFilesOfEndedWorkers, type Worker } from '../../request/cache/worker';

/** Its first line tells whose it is and has a checksum of the rest, the second holds any trouble, and each of the others a server. */
function describeConfiguration(stamp: string, log: (message: string) => void): string {
  const troubles: string[] = [];
  let sites: Site[] = [];
  try {
    sites = sitesIn(configurationPath(), (trouble) => troubles.push(trouble));
  } catch (error) {
    troubles.push(located(messageOf(error), isFault(error) ? error.position : undefined));
  }
  for (const trouble of troubles) log(trouble);
  const rest = [JSON.stringify(troubles[0] ?? ''), ...sites.map((site) => JSON.stringify(site))].join('\n');
  return `${stamp}${checksum(Buffer.from(rest))}\n${rest}`;
}

export interface Configuration extends Knowledge {
  setup: string;
}

const stampFor = (worker: Worker): string => `${BUNDLE_VERSION} ${worker.identity} `;

/** The clock's offset is part of it, since the autoindex theme shifts every date by today's. */
function setupIn(text: string, stamp: string): string {
  return `${text.slice(stamp.length, text.indexOf('\n'))} ${new Date().getTimezoneOffset()}`;
}

/** Empty if this worker has not read its configuration yet. */
export function knownSetup(worker: Worker): string {
  const path = worker.prefix && `${worker.prefix}.wiring`;
  const stamp = stampFor(worker);
  const text = path && peek(path, true) && tryReadPart(path, 0, 64)?.toString();
  return text && text.startsWith(stamp) ? setupIn(text, stamp) : '';
}

export function knowledgeOf(worker: Worker, serverName: string, log: (message: string) => void): Configuration {
  const path = worker.prefix && `${worker.prefix}.wiring`;
  const stamp = stampFor(worker);
  let text = path && peek(path, true) ? tryReadFile(path)?.toString() : undefined;
  if (!text?.startsWith(stamp)) {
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
  return {
    setup: setupIn(text, stamp),
    trouble: JSON.parse(lines[1]) as string,
    sites: found.map((line) => JSON.parse(line) as Site),
  };
}

/** `conf_file_path` came with njs 0.8.0. */
function configurationPath(): string {
  const { conf_file_path: path, conf_prefix: directory } = ngx as { conf_file_path?: string; conf_prefix: string };
  if (path !== undefined) return path;
  const flag = process.argv.findIndex((word) => word.startsWith('-c'));
  const given = flag < 0 ? 'nginx.conf' : process.argv[flag].slice(2) || process.argv[flag + 1];
  return directory + baseName(given);
}
