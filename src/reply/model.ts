export interface Page {
  kind: 'page';
  head: {
    mediaType: string;
    /** Empty for none. */
    charset: string;
    /** The page names its own charset near its start. */
    declaresCharset: boolean;
    /** Of the body; the ETag. */
    digest: string;
    headers: Record<string, string>;
  };
  size: number;
  /** The body is in memory, in the cache, or both. */
  body?: Buffer;
  file?: string;
}

/** A file in the cache, for nginx to send. */
export interface Download {
  kind: 'download';
  file: string;
  headers: Record<string, string>;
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
}

export type Reply = Page | Download | Redirect | Welcome;
