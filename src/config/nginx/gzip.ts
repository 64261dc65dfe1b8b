// Works out when nginx's gzip filter would compress a reply. autols sends its own gzip body only in those cases, so
// that storing one saves time and changes nothing else. Whenever that is not certain it sends the plain page, which
// nginx then treats like any other reply.
import { argumentsInForce, valueOf, type Block } from './blocks';

export const GZIP_DIRECTIVES = [
  'gzip',
  'gzip_disable',
  'gzip_http_version',
  'gzip_min_length',
  'gzip_proxied',
  'gzip_types',
  'gzip_vary',
];

/** Which of the clients that accept gzip are to get it. A cached page keeps this, since it is checked on every hit. */
export interface GzipPolicy {
  /** Whether HTTP/1.0 gets it, as with `gzip_http_version 1.0`. */
  http10: boolean;
  /** Whether every request with a Via header gets it, as with `gzip_proxied any`. */
  proxies: boolean;
  /** Whether Internet Explorer gets it. Keeping it from that browser is what `gzip_disable` is commonly there for. */
  msie: boolean;
  /** Whether nginx's filter adds a Vary header of its own, as with `gzip_vary on`. */
  vary: boolean;
}

export interface GzipRules {
  /** The arguments of `gzip_types`. */
  types: string[];
  minLength: number;
  policy: GzipPolicy;
}

/** Returns undefined if `gzip` is off, or is configured in a way that autols does not follow. */
export function gzipRulesOf(block: Block): GzipRules | undefined {
  if (valueOf(block, 'gzip')?.toLowerCase() !== 'on') return undefined;
  const disabled = argumentsInForce(block, 'gzip_disable');
  // Any other pattern would have to be matched against the User-Agent of each request.
  if (!disabled.every((pattern) => /^(?:msie6|\^?(?:\.\*)?MSIE [^|?*{][^|]*)$/.test(pattern))) return undefined;
  const minLength = /^(\d+)(k?)$/i.exec(valueOf(block, 'gzip_min_length') ?? '20');
  if (!minLength) return undefined;
  const proxied = argumentsInForce(block, 'gzip_proxied').map((flag) => flag.toLowerCase());
  return {
    types: argumentsInForce(block, 'gzip_types').map((type) => type.toLowerCase()),
    minLength: Number(minLength[1]) * (minLength[2] === '' ? 1 : 1024),
    policy: {
      http10: valueOf(block, 'gzip_http_version') === '1.0',
      proxies: proxied.includes('any') && !proxied.includes('off'),
      msie: disabled.length === 0,
      vary: valueOf(block, 'gzip_vary')?.toLowerCase() === 'on',
    },
  };
}

/** Returns the policy for a body of this type and size, or undefined if nginx would never compress it. */
export function gzipPolicyFor(rules: GzipRules | undefined, mediaType: string, size: number): GzipPolicy | undefined {
  if (!rules || size < rules.minLength) return undefined;
  const { types } = rules;
  return mediaType === 'text/html' || types.includes(mediaType) || types.includes('*') ? rules.policy : undefined;
}
