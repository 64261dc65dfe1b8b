/** All that a listing depends on besides the disk. Texts keep stray bytes as text/bytes.ts describes. */
export interface Request {
  method: string;
  /** `$server_name` and `$server_port`. */
  server: string;
  port: string;
  /** The directory on disk: `$request_filename`. */
  path: string;
  /** Decoded. */
  uri: string;
  /** `$document_root`. */
  root: string;
  /** The location's regex captures; `undefined` where the engine cannot tell. */
  captures: string[] | undefined;
  /** The query string, still encoded. */
  args: string;
  accept: string;
  /** The settings that have a value, by variable name. */
  variables: Record<string, string | undefined>;
  /** Set by autols.conf, so it also tells that the location has that file's wiring. */
  defaultCache: string;
  /** Whether that file leaves the charset to us; its first version always says UTF-8. */
  setsCharset: boolean;
  arrivedAt: number;
}

/** The arguments that shape a reply, as `name=value`. The others never reach the cache key. */
export function knownArguments(args: string): string[] {
  if (args === '') return [];
  const known = /^(?:[CODNMSVPF]|sort|order|limit|offset|format|callback|q|archive|latest)=/;
  return args
    .split(';')
    .join('&')
    .split('&')
    .filter((argument) => known.test(argument));
}
