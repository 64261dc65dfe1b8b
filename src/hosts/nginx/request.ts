import { acceptedLanguages } from '../../config/language/accepted';
import { INDEX_OF_CACHE, INDEX_OF_LANGUAGE, VARIABLE_NAMES } from '../../config/settings/names.baked';
import { toUnicodeString } from '../../platform/engine/strings';
import { isNjsBefore } from '../../platform/engine/version';
import { fromBytes } from '../../platform/text/encoding/bytes';
import type { RawRequest, Request } from '../../request/model/request';
import { settingValues } from './setting-values';

/** The value of `$autols_skip`. autols.conf puts it before the request's path, which then names no directory. */
export const SKIP_PREFIX = '/dev/null/';

/** Through `rawVariables`, since the others lose bytes that are not UTF-8, and on njs 0.7.9 decode none. */
export function readVariable(r: NginxHTTPRequest, name: string): string {
  return textOf(r.rawVariables[name]);
}

function textOf(bytes: Buffer | undefined): string {
  return bytes ? fromBytes(bytes) : '';
}

type Picker = <T>(from: Record<string, T>) => T[];

/** A Buffer for each would cost more than all the rest of a hit, so that is only for bytes that are not UTF-8. */
function readTogether(r: NginxHTTPRequest, pick: Picker): string[] {
  const values = pick(r.variables);
  const joined = toUnicodeString(values.join('\0'));
  const texts = joined.split('\0');
  return texts.length === values.length && !joined.includes('\ufffd') ? texts : pick(r.rawVariables).map(textOf);
}

function targetValues<T>(from: Record<string, T>): T[] {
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

/** Only once for a request: a setting from a regex `map` overwrites the captures that an `alias` is made of. */
export function readRawRequest(r: NginxHTTPRequest): RawRequest {
  const texts = readTogether(r, targetValues);
  let [path, root] = texts;
  const [, , uri, takes, pathOfInclude, defaultCache, server, port, args, accept, sentUri] = texts;
  // The `root` of an earlier `if` is forgotten inside ours, but autols.conf has noted where it led.
  const noted = takes === '' ? path : pathOfInclude;
  if (noted !== path && noted.endsWith(uri)) {
    path = noted;
    root = noted.slice(0, noted.length - uri.length);
  }
  const captures = path.length <= root.length + 1 ? readCaptures(r) : [];

  const values = readTogether(r, settingValues);
  const cache = values[INDEX_OF_CACHE].trim() || defaultCache;
  const language = values[INDEX_OF_LANGUAGE];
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
    values,
    cache: cache[0] === '/' ? cache : undefined,
    defaultCache,
    setsCharset: takes !== '',
    arrivedAt: Date.now(),
  };
}

export function completeRequest(r: NginxHTTPRequest, rawRequest: RawRequest): Request {
  const variables: Request['variables'] = {};
  rawRequest.values.forEach((text, place) => {
    if (text !== '') variables[VARIABLE_NAMES[place]] = text;
  });
  return Object.assign(rawRequest, { method: r.method, sentUri: readVariable(r, 'request_uri'), variables });
}

/** njs cannot read numbered captures before 0.8.6. */
function readCaptures(r: NginxHTTPRequest): string[] | undefined {
  if (isNjsBefore(0x000806)) return undefined;
  const captures: string[] = [];
  while (captures.length < 9 && r.rawVariables[captures.length + 1])
    captures.push(readVariable(r, String(captures.length + 1)));
  return captures;
}
