// Reads the container's environment, and checks the names in it. A setting's environment variable is its nginx variable
// in capitals, so `$autols_cache_ttl` is AUTOLS_CACHE_TTL.
import { VARIABLE_NAMES } from '../../config/settings/names.baked';
import { readPart } from '../../platform/disk/untracked';
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import { appError } from '../../platform/errors';
import { fromBytes } from '../../platform/text/encoding/bytes';
import { didYouMean } from '../../platform/text/matching/spelling';

export type Environment = Dictionary<string>;

/** entrypoint.sh opens its /proc/PID/environ as this descriptor. Unlike `process.env`, that keeps every byte. */
const DESCRIPTOR = 3;

/** Linux allows at most 6 MiB for the arguments and the environment of a program together. */
const MAX_ENVIRONMENT_SIZE = 6 * 2 ** 20;

const KNOWN_NAMES = [
  ...VARIABLE_NAMES.map((variable) => variable.toUpperCase()),
  'AUTOLS_AUTH',
  'AUTOLS_AUTH_FILE',
  'AUTOLS_BLOCK_HIDDEN',
  'AUTOLS_MAX_UPLOAD_SIZE',
  'AUTOLS_TRUSTED_HOSTS',
];

export function readEnvironment(): Environment {
  const bytes = readPart(DESCRIPTOR, 0, MAX_ENVIRONMENT_SIZE);
  const environment = dictionary<string>();
  // Each entry is NAME=VALUE, and ends in a NUL.
  for (let start = 0, end = bytes.indexOf(0); end >= 0; start = end + 1, end = bytes.indexOf(0, start)) {
    const [name, ...value] = fromBytes(bytes.slice(start, end)).split('=');
    environment[name] = value.join('=');
  }
  return environment;
}

/**
 * Whether Kubernetes has set this variable. It describes every service of the namespace in that way, so one that is
 * called autols or autols-files gives names such as AUTOLS_SERVICE_HOST and AUTOLS_FILES_PORT_8080_TCP_ADDR.
 */
function describesService(name: string, value: string): boolean {
  if (name.endsWith('_PORT') && /^(?:tcp|udp|sctp):\/\//.test(value)) return true;
  return /_(?:SERVICE_(?:HOST|PORT(?:_\w+)?)|PORT_\d+_(?:TCP|UDP|SCTP)(?:_(?:PROTO|PORT|ADDR))?)$/.test(name);
}

/**
 * Throws for a name that is meant for autols but unknown, since ignoring AUTOLS_AUHT would leave the site open. The
 * message never has the value, which may be a password.
 */
export function checkName(name: string, value: string): void {
  if (KNOWN_NAMES.includes(name) || describesService(name, value)) return;
  if (name === 'AUTOLS_PORT')
    throw appError('AUTOLS_PORT is no setting; the container listens on 8080, so publish that, as in "-p 9000:8080"');
  const hasPrefix = /^autols[_-]/i.test(name);
  // The prefix itself may be misspelt, as in AUTLOS_AUTH. A word such as AUTO is too short to be taken for that.
  const mayBeOurs = hasPrefix || /^[autols]{5,7}_/i.test(name);
  const suggestion = mayBeOurs ? didYouMean(name, KNOWN_NAMES) : '';
  if (hasPrefix || suggestion !== '') throw appError(`${name} is no setting${suggestion}`);
}

/** Rewrites a message of the module's, so that it names the environment variable rather than the nginx variable. */
export function withEnvironmentNames(message: string): string {
  return message.replace(/\$autols\w*/g, (found) =>
    VARIABLE_NAMES.includes(found.slice(1)) ? found.slice(1).toUpperCase() : found,
  );
}
