/** Where nginx has led a request. Texts keep stray bytes as text/bytes.ts describes. */
export interface RequestTarget {
  port: string;
  /** The directory on disk: `$request_filename`. */
  path: string;
  /** Decoded. */
  uri: string;
  /** `$document_root`. */
  root: string;
  /** The location's regex captures; `undefined` where the engine cannot tell. */
  captures: string[] | undefined;
  /** The settings that have a value, by variable name. */
  variables: Record<string, string | undefined>;
}
