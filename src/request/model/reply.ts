// The kinds of reply that `respond` can return. They are plain data, which the host then sends.
import type { GzipPolicy } from '../../config/nginx/gzip';
import type { Reentry } from '../../config/nginx/location-config';

/**
 * From this size in bytes on, a cached page is handed back to nginx, which sends the file in a fifth of the time that
 * njs takes to read it.
 */
export const LARGE_PAGE = 1048576;

/** A reply with a body: a listing, a deferred part or a download such as an archive. */
export interface Page {
  kind: 'page';
  /**
   * What is needed to send the body. A cached listing keeps this in its record, so a cache hit need not work it out.
   */
  metadata: {
    mediaType: string;
    /** The charset of the body, or empty if none is to be declared. */
    charset: string;
    /** Whether the page declares UTF-8 in a <meta> element near its start. */
    declaresCharset: boolean;
    /** The digest of the body, which serves as its ETag. */
    digest: string;
    /** Whether the digest may be sent as the ETag. It may not if `etag` is off or an nginx filter changes the body. */
    hasEtag: boolean;
    /** How the request can re-enter its location, so that nginx sends `file`. Empty if it cannot. */
    reentry: Reentry;
    /** Whether an `error_page` may have led the request here; see `LocationConfig`. Only downloads set it. */
    followsErrorPage?: boolean;
    /** The value of `$autols_max_memory`. It is kept here because a cache hit does not parse the settings. */
    maxMemory?: number;
    /** Whether the body is a download, such as an archive, which a client can resume at any byte. */
    isDownload?: boolean;
    /** Who may be sent a gzip copy of the body. It is absent if nginx would never compress the body. */
    gzipPolicy?: GzipPolicy;
    headers: Record<string, string>;
  };
  /** The length of the body in bytes. */
  size: number;
  /** The body, if it is in memory. A page has `body`, `file` or both. */
  body?: Buffer;
  /** The path of the body in the cache. */
  file?: string;
  /** The modification time that `file` must have. Another time means that the file was replaced or damaged. */
  mtime?: number;
  /** If the body is compressed with gzip, this is the same page without that. */
  plain?: Page;
  /** For an archive, the disk space in bytes that all archives in the cache may take together. */
  diskBudget?: number;
  /** For an archive, a file that contains just the requested range; see hosts/nginx/resume.ts. */
  rangeFile?: string;
}

export interface Redirect {
  kind: 'redirect';
  status: 301 | 302;
  /** The target is a relative URL, so that it stays correct behind any proxy. */
  location: string;
}

/** The directory has a welcome file, such as index.html, so nginx is to serve this URI instead of a listing. */
export interface Welcome {
  kind: 'welcome';
  uri: string;
  /** The path of the welcome file, if nginx would send it unchanged rather than pass it to PHP or the like. */
  file?: string;
}

/** autols does not list the directory. nginx is to handle the request as it would without autols. */
export interface Declined {
  kind: 'declined';
  /** Why autols cannot tell what nginx would serve, and how to fix that. Empty if nginx would certainly not list. */
  doubt: string;
  /** The reply to send if the request cannot be left to nginx. Without one, the answer is 403. */
  fallback?: Redirect | Welcome;
}

export type Reply = Page | Redirect | Welcome | Declined;
