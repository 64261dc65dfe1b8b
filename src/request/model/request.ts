import type { LocationConfig } from '../../config/nginx/location-config';
import type { RequestTarget } from '../../config/nginx/request-target';
import type { Settings } from '../../config/settings/table';
import type { Query } from '../../listing/model/query';
import type { PathInTree } from '../../listing/visibility/path-in-tree';

/** All that a listing depends on besides the disk, as far as a cache hit has to take it apart. */
export interface RawRequest extends Omit<RequestTarget, 'variables'> {
  /** `$server_name`. */
  server: string;
  /** The query string, still encoded. */
  args: string;
  accept: string;
  /** From `acceptedLanguages`, where the language follows the visitor. */
  languages: string;
  /** The client wrote `//` or `%2F`, so its browser counts the levels of the address differently. */
  hasOddSlashes: boolean;
  /** Of each setting, in the order of the table. */
  values: string[];
  /** The directory of the cache, unless that is off. */
  cache: string | undefined;
  /** Set by autols.conf, so it also tells that the location has that file's wiring. */
  defaultCache: string;
  /** Whether that file leaves the charset to us; its first version always says UTF-8. */
  setsCharset: boolean;
  arrivedAt: number;
}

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
