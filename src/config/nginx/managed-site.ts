// Writes the directives that `autols serve` and the container image put around autols-manage.conf.
import { replaceAll } from '../../platform/engine/strings';
import { UPLOAD_DIRECTORY_PREFIX } from './upload-directory';
import { quote } from './write';

export interface Managing {
  /** Where nginx keeps uploads until they are complete. It is undefined if nobody may upload. */
  uploadDirectory: string | undefined;
  /** The limit on one upload in bytes, if the user has given one. As in nginx, 0 means no limit. */
  maxUploadSize: number | undefined;
  /** The host names under which a page may write, besides addresses and localhost. Undefined allows any. */
  trustedHosts: string[] | undefined;
  /** The flag or variable that adds to `trustedHosts`, for the text of a refusal. */
  trustedHostsOption: string;
}

/**
 * The directives for each block. Those for the location belong after its settings and before the guard. An upload to a
 * hidden name is then refused at once, whereas the guard's error page would first wait for the whole file.
 */
export interface Directives {
  http: string[];
  server: string[];
  location: string[];
}

const MAX_HOST_LENGTH = 253;

/** Also matches the directories of other servers that share the tree. It suits both nginx and `$autols_ignores`. */
const UPLOAD_DIRECTORIES = `/${replaceAll(UPLOAD_DIRECTORY_PREFIX, '.', '[.]')}`;

/** No DNS server has a say in where these lead: addresses, and the names that browsers keep to loopback. */
const FIXED_HOSTS = ['[0-9.]+', '\\[[0-9a-f:.]+\\]', '(?:[a-z0-9-]+[.])*localhost'];

export function isHostName(text: string): boolean {
  return text.length <= MAX_HOST_LENGTH && /^[\w-]+(?:\.[\w-]+)*$/.test(text);
}

/** Reads a list of host names, which are separated by spaces or commas. */
export function parseHostNames(text: string): string[] {
  const names = text
    .replace(/[\s,]+/g, ' ')
    .split(' ')
    .filter(Boolean);
  if (!names.every(isHostName)) throw new Error('expected names such as nas.example.org, without a scheme or a port');
  return names;
}

/** `includePath` is the path of autols-manage.conf, quoted for nginx. */
export function managingDirectives(managing: Managing, includePath: string): Directives {
  const { uploadDirectory, maxUploadSize } = managing;
  const directives = hostDirectives(managing);
  const { server, location } = directives;
  if (uploadDirectory !== undefined) {
    // These stand in the server, so that they cover the error pages, and the container's settings.conf can differ.
    server.push(`client_body_temp_path ${quote(uploadDirectory)};`, 'client_max_body_size 0;');
    if (maxUploadSize !== undefined) location.push(`client_max_body_size ${maxUploadSize};`);
  }
  // Directories of unfinished uploads are hidden and refused even if this server has none, since another may have.
  location.push(
    `set $autols_ignores "$autols_ignores ${UPLOAD_DIRECTORIES}";`,
    `include ${includePath};`,
    `if ($uri ~* ${UPLOAD_DIRECTORIES}) { return 404; }`,
  );
  return directives;
}

/**
 * Protects a server without a login against DNS rebinding. Another site can make its own name lead to this server, and
 * its page then passes for one of ours. A login prevents that, since the browser has no password for that name.
 * Browsers send Origin with every request that writes. Other clients send none, and may use any name.
 */
function hostDirectives({ trustedHosts, trustedHostsOption }: Managing): Directives {
  if (trustedHosts === undefined) return { http: [], server: [], location: [] };
  const hosts = [...FIXED_HOSTS, ...trustedHosts.map((name) => replaceAll(name, '.', '[.]'))];
  const refusal = `Without a login, changes need the server's IP address, or a name given in ${trustedHostsOption}.`;
  return {
    http: [
      'map "$request_method $http_origin" $writes_from_unknown_host {',
      '    volatile;',
      '    default 1;',
      '    "~^(?:GET|HEAD) |^[A-Z]+ $" 0;',
      ...hosts.map((host) => `    "~*^[A-Z]+ https?://${host}(?::[0-9]+)?$" 0;`),
      '}',
    ],
    server: [],
    location: [`if ($writes_from_unknown_host) { return 403 "${refusal}\\n"; }`],
  };
}
