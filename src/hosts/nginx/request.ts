import { VARIABLE_NAMES } from '../../config/settings/names.baked';
import { isNjsBefore } from '../../platform/engine/version';
import { fromBytes } from '../../platform/text/bytes';
import type { Request } from '../../request/model/request';

/** Through `rawVariables`, since the others lose bytes that are not UTF-8, and on njs 0.7.9 decode none. */
export function readVariable(r: NginxHTTPRequest, name: string): string {
  const bytes = r.rawVariables[name];
  return bytes ? fromBytes(bytes) : '';
}

export function readRequest(r: NginxHTTPRequest): Request {
  // These come first: a setting from a regex `map` overwrites the captures that an `alias` is made of.
  let path = readVariable(r, 'request_filename');
  let root = readVariable(r, 'document_root');
  const uri = readVariable(r, 'uri');
  const isTaken = readVariable(r, 'autols_takes') !== '';
  // The `root` of an earlier `if` is forgotten inside ours, but autols.conf has noted where it led.
  const noted = isTaken ? readVariable(r, 'autols_path') : path;
  if (noted !== path && noted.endsWith(uri)) {
    path = noted;
    root = noted.slice(0, noted.length - uri.length);
  }
  const captures = path.length <= root.length + 1 ? readCaptures(r) : [];

  const raw = r.rawVariables;
  const variables: Request['variables'] = {};
  for (const name of VARIABLE_NAMES) {
    const bytes = raw[name];
    if (bytes !== undefined && bytes.length > 0) variables[name] = fromBytes(bytes);
  }
  return {
    method: r.method,
    server: readVariable(r, 'server_name'),
    port: readVariable(r, 'server_port'),
    path,
    root,
    captures,
    variables,
    uri,
    args: readVariable(r, 'args'),
    accept: readVariable(r, 'http_accept'),
    defaultCache: readVariable(r, 'autols_default_cache'),
    setsCharset: isTaken,
    arrivedAt: Date.now(),
  };
}

/** njs cannot read numbered captures before 0.8.6. */
function readCaptures(r: NginxHTTPRequest): string[] | undefined {
  if (isNjsBefore(0x000806)) return undefined;
  const captures: string[] = [];
  while (captures.length < 9 && r.rawVariables[captures.length + 1])
    captures.push(readVariable(r, String(captures.length + 1)));
  return captures;
}
