// A request in its three stages. A cache hit needs only the `RawRequest`, which is cheap to read. Any other request is
// completed to a `Request`, which `respond` then parses into a `ParsedRequest`.
import type { LocationConfig } from '../../config/nginx/location-config';
import type { RequestTarget } from '../../config/nginx/request-target';
import type { Settings } from '../../config/settings/table';
import type { Query } from '../../listing/model/query';
import type { PathInTree } from '../../listing/visibility/path-in-tree';

/** Everything that a listing depends on besides the disk, with the settings still unparsed. */
export interface RawRequest extends Omit<RequestTarget, 'variables'> {
  /** The value of `$server_name`. */
  server: string;
  /** The query string, still encoded. */
  args: string;
  /** The Accept header, which can choose the format. */
  accept: string;
  /** The visitor's languages as `acceptedLanguages` returns them. Empty unless `$autols_language` is `auto`. */
  languages: string;
  /**
   * Whether the client wrote `//` or `%2F`. Its browser then counts the levels of the URL differently from nginx, so
   * relative links to parent directories would be wrong.
   */
  hasOddSlashes: boolean;
  /** The value of each setting's variable, in the order of `VARIABLE_NAMES`, or undefined if nginx has no such one. */
  rawSettings: (string | undefined)[];
  /** The same values as one text, for the cache key. */
  joinedSettings: string;
  /** The cache directory, or undefined if the cache is off. */
  cache: string | undefined;
  /** The value of `$autols_default_cache`. Only autols.conf sets it, so it is empty under the bare `if`. */
  defaultCache: string;
  /** Whether the include lets autols choose the charset. The first version of autols.conf always declares UTF-8. */
  setsCharset: boolean;
  /** When autols began to handle the request, in milliseconds since 1970. Freshness is judged as of this time. */
  arrivedAt: number;
}

/** A request with the fields that a cache hit does not need, such as the settings by variable name. */
export interface Request extends RawRequest, RequestTarget {
  method: string;
  /** The path and query as the client wrote them, before any rewrite: `$request_uri`. */
  sentUri: string;
}

/** A request with all that `respond` has worked out about it before it looks at the cache. */
export interface ParsedRequest {
  request: Request;
  settings: Settings;
  query: Query;
  locationConfig: LocationConfig;
  pathInTree: PathInTree;
  /** The cache directory, unless the cache is off or may not be used. */
  cache: string | undefined;
}
