import type { Reentry } from '../../config/nginx/location-config';

/** From this size on, nginx sends a stored page in a fifth of the time that njs takes to read it. */
export const LARGE_PAGE = 1048576;

/** A listing or an archive. */
export interface Page {
  kind: 'page';
  head: {
    mediaType: string;
    /** Empty for none. */
    charset: string;
    /** The page names its own charset near its start. */
    declaresCharset: boolean;
    /** Of the body. */
    digest: string;
    /** Whether that digest may be sent as the ETag. */
    hasEtag: boolean;
    reentry: Reentry;
    /** For an archive; see `LocationConfig`. */
    followsErrorPage?: boolean;
    /** `$autols_max_memory`. */
    budget?: number;
    /** An archive, which can be resumed at any byte. */
    isDownload?: boolean;
    headers: Record<string, string>;
  };
  size: number;
  /** The body is in memory, in the cache, or both. */
  body?: Buffer;
  file?: string;
  /** What the time of that file must be, where it has yet to be looked at. */
  mtime?: number;
  /** For an archive: the room in the cache for all archives together. */
  diskBudget?: number;
  /** For an archive: a file that holds just the range that was asked for. */
  rangeFile?: string;
}

export interface Redirect {
  kind: 'redirect';
  status: 301 | 302;
  /** Relative, so that it holds behind any proxy. */
  location: string;
}

/** nginx is to serve this URI instead. */
export interface Welcome {
  kind: 'welcome';
  uri: string;
  /** The file, if nginx would send it as it is. */
  file?: string;
}

/** autols does not list the directory. nginx is to handle the request as it would without autols. */
export interface Declined {
  kind: 'declined';
  /** Why autols cannot tell what nginx would serve, with the fix. Empty if it is sure that nginx would not list. */
  doubt: string;
  /** What to answer if the request cannot be given back. Without one, that is 403. */
  fallback?: Redirect | Welcome;
}

export type Reply = Page | Redirect | Welcome | Declined;
