// Reads a request from nginx's variables. `readRawRequest` runs on every cache hit, so it is written for speed;
// `completeRequest` adds what only the other requests need.
import { acceptedLanguages } from '../../config/language/accepted';
import { INDEX_OF_CACHE, INDEX_OF_LANGUAGE, VARIABLE_NAMES } from '../../config/settings/names.baked';
import { meansOn, USUAL_CACHE } from '../../config/settings/switches';
import { toUnicodeString } from '../../platform/engine/strings';
import { isNjsBefore } from '../../platform/engine/version';
import { fromBytes, toBytes } from '../../platform/text/encoding/bytes';
import type { RawRequest, Request } from '../../request/model/request';
import { settingValues } from './setting-values';

/** The value of `$autols_skip`. autols.conf puts it before the request's path, which then names no directory. */
export const SKIP_PREFIX = '/dev/null/';

/**
 * Returns the value of an nginx variable, or an empty string if it has none. It uses `r.rawVariables`, because
 * `r.variables` loses bytes that are not UTF-8, and on njs 0.7.9 does not decode UTF-8 at all.
 */
export function readVariable(r: NginxHTTPRequest, name: string): string {
  return textOf(r.rawVariables[name]);
}

/** Sets an nginx variable, and keeps any bytes of the value that are not UTF-8. */
export function setVariable(r: NginxHTTPRequest, name: string, value: string): void {
  // njs also accepts a Buffer as the value of a variable, although its types do not say so.
  r.variables[name] = toBytes(value) as unknown as string;
}

function textOf(bytes: Buffer | undefined): string {
  return bytes ? fromBytes(bytes) : '';
}

/** Picks a fixed list of variables from either `r.variables` or `r.rawVariables`. */
type Picker = <T>(from: Record<string, T>) => T[];

/** What `readTogether` has read of a list of variables. */
interface Values {
  /** The value of each variable, or undefined if nginx does not have it. */
  each: (string | undefined)[];
  /** All values in one text, with the separator of the cache key between them (see request/cache/lookup.ts). */
  joined: string;
}

/**
 * Reads many variables at once. A Buffer for each would cost more than all the rest of a cache hit, so they are read as
 * strings. Most are ASCII and need no decoding; on njs 0.7.9 those stay byte strings until `completeRequest`. The
 * others are decoded in one go, and only if one contains invalid bytes or a NUL are they all read again as Buffers.
 */
function readTogether(r: NginxHTTPRequest, pick: Picker): Values {
  const values = pick<string | undefined>(r.variables);
  const joined = values.join('\0/');
  if (!/[^\x00-\x7f]/.test(joined)) return { each: values, joined };
  const decoded = toUnicodeString(values.join('\0'));
  const texts = decoded.split('\0');
  const each = texts.length === values.length && !decoded.includes('\ufffd') ? texts : pick(r.rawVariables).map(textOf);
  return { each, joined: each.join('\0/') };
}

/** Picks the variables that describe the request itself, in the order in which `readRawRequest` unpacks them. */
function requestValues<T>(from: Record<string, T>): T[] {
  return [
    from.request_filename,
    from.document_root,
    from.uri,
    from.autols_takes,
    from.autols_path,
    from.autols_default_cache,
    from.server_name,
    from.server_port,
    from.args,
    from.http_accept,
    from.request_uri,
  ];
}

/**
 * Each handler calls this once and passes the result on. Reading a setting that comes from a regex `map` overwrites the
 * captures that an `alias` may be made of, so a second call could get a different path.
 */
export function readRawRequest(r: NginxHTTPRequest): RawRequest {
  const texts = readTogether(r, requestValues).each;
  let [path = '', root = ''] = texts;
  const [, , uri = '', takes = '', pathOfInclude = '', defaultCache = '', server = '', port = ''] = texts;
  const [, , , , , , , , args = '', accept = '', sentUri = ''] = texts;
  // nginx forgets the `root` of an earlier `if` once it enters ours. autols.conf has saved the path from before that in
  // `$autols_path`, which is valid whenever `$autols_takes` is set.
  const savedPath = takes === '' ? path : pathOfInclude;
  if (savedPath !== path && savedPath.endsWith(uri)) {
    path = savedPath;
    root = savedPath.slice(0, savedPath.length - uri.length);
  }
  // In a regex location with `alias`, `$document_root` is the whole path, and the captures are needed to find the top
  // of the tree. Other requests skip the cost of reading them.
  const captures = path.length <= root.length + 1 ? readCaptures(r) : [];

  const { each: rawSettings, joined: joinedSettings } = readTogether(r, settingValues);
  const cache = rawSettings[INDEX_OF_CACHE]?.trim() || defaultCache;
  const language = rawSettings[INDEX_OF_LANGUAGE] ?? '';
  const isAuto = language !== '' && language.trim().toLowerCase() === 'auto';
  return {
    server,
    port,
    path,
    root,
    captures,
    uri,
    args,
    accept,
    languages: isAuto ? acceptedLanguages(readVariable(r, 'http_accept_language')) : '',
    hasOddSlashes: sentUri !== uri && sentUri.search(/^[^?]*(?:\/\/|%2f)/i) === 0,
    rawSettings,
    joinedSettings,
    cache: cache[0] === '/' ? cache : meansOn(cache) ? defaultCache || USUAL_CACHE : undefined,
    defaultCache,
    // Only the versions of autols.conf that leave the charset to us set `$autols_takes`.
    setsCharset: takes !== '',
    arrivedAt: Date.now(),
  };
}

/** Adds the fields of a `Request` to `rawRequest`, and returns that same object. */
export function completeRequest(r: NginxHTTPRequest, rawRequest: RawRequest): Request {
  const variables: Request['variables'] = {};
  rawRequest.rawSettings.forEach((value, index) => {
    if (value) variables[VARIABLE_NAMES[index]] = toUnicodeString(value);
  });
  // On njs 0.7.9 these are still byte strings. Joining one to a name would make the result indexed by byte as well.
  for (const name of ['server', 'port', 'path', 'root', 'uri', 'args', 'accept', 'defaultCache'] as const)
    rawRequest[name] = toUnicodeString(rawRequest[name]);
  rawRequest.cache &&= toUnicodeString(rawRequest.cache);
  return Object.assign(rawRequest, { method: r.method, sentUri: readVariable(r, 'request_uri'), variables });
}

/** Returns `$1` to `$9`, as far as they are set. Returns undefined before njs 0.8.6, which cannot read them. */
function readCaptures(r: NginxHTTPRequest): string[] | undefined {
  if (isNjsBefore(0x000806)) return undefined;
  const captures: string[] = [];
  while (captures.length < 9 && r.rawVariables[captures.length + 1])
    captures.push(readVariable(r, String(captures.length + 1)));
  return captures;
}
