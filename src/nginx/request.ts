import type { Request } from '../request/request';
import { VARIABLE_NAMES } from '../settings/names.baked';
import { fromBytes } from '../text/bytes';

/** Through `rawVariables`, since the others lose bytes that are not UTF-8, and on njs 0.7.9 decode none. */
export function readVariable(r: NginxHTTPRequest, name: string): string {
  const bytes = r.rawVariables[name];
  return bytes ? fromBytes(bytes) : '';
}

export function readRequest(r: NginxHTTPRequest): Request {
  // These come first: a setting from a regex `map` overwrites the captures that an `alias` is made of.
  const path = readVariable(r, 'request_filename');
  const root = readVariable(r, 'document_root');
  const captures = path.length <= root.length + 1 ? readCaptures(r) : [];

  const raw = r.rawVariables;
  const variables: Request['variables'] = {};
  for (const name of VARIABLE_NAMES) {
    const bytes = raw[name];
    if (bytes !== undefined && bytes.length > 0) variables[name] = fromBytes(bytes);
  }
  return {
    path,
    root,
    captures,
    variables,
    uri: readVariable(r, 'uri'),
    args: readVariable(r, 'args'),
    accept: readVariable(r, 'http_accept'),
    defaultCache: readVariable(r, 'autols_default_cache'),
    arrivedAt: Date.now(),
  };
}

/** njs 0.7.9 cannot read numbered captures; 0.8.9 can. */
function readCaptures(r: NginxHTTPRequest): string[] | undefined {
  if (njs.version_number < 0x000809) return undefined;
  const captures: string[] = [];
  while (captures.length < 9 && r.rawVariables[captures.length + 1])
    captures.push(readVariable(r, String(captures.length + 1)));
  return captures;
}
