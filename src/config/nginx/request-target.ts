// Describes where nginx has led a request, which is all that is needed to find the request's location.

/** These texts may hold bytes that are not UTF-8, written as platform/text/encoding/bytes.ts describes. */
export interface RequestTarget {
  port: string;
  /** The path on the disk, as in nginx's `$request_filename`. */
  path: string;
  /** The request path with percent-escapes decoded, as in nginx's `$uri`. */
  uri: string;
  /** The value of the `root` or `alias`, as in nginx's `$document_root`. */
  root: string;
  /** The captures of the location's regular expression, or undefined if this version of njs cannot read them. */
  captures: string[] | undefined;
  /** The settings that have a value, by variable name. */
  variables: Record<string, string | undefined>;
}
