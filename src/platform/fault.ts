export interface Position {
  file: string;
  line: number;
  column: number;
}

/**
 * The one error type. A plain object: the built-in engine cannot subclass Error, and for each Error that is thrown,
 * njs 0.7.9 searches every built-in object to word its stack, and logs a notice as it passes a deprecated one.
 */
export interface Fault extends Error {
  status: number;
  /** Whether the visitor reads the message too. Such a message never holds a server path. */
  isPublic: boolean;
  position?: Position;
}

/** A mistake of the operator's: the log explains it, and the visitor gets a plain 500. */
export function fault(message: string, position?: Position): Fault {
  return { name: 'Fault', message, status: 500, isPublic: false, position };
}

/** An answer that nginx words itself, so that `error_page` applies. */
export function denial(status: 403 | 404, message: string): Fault {
  return { name: 'Fault', message, status, isPublic: false };
}

/** A bad query or a passed limit, which the visitor is told about. */
export function refusal(status: 400 | 403 | 404 | 409 | 413 | 503, message: string): Fault {
  return { name: 'Fault', message, status, isPublic: true };
}

/** Whether it concerns the whole request, and not just the entry that was being read. */
export function endsRequest(error: unknown): boolean {
  return isFault(error) && error.status === 503;
}

export function isFault(error: unknown): error is Fault {
  return (error as Partial<Fault> | undefined)?.name === 'Fault';
}

export function messageOf(error: unknown): string {
  return error instanceof Error || isFault(error) ? error.message : String(error);
}

export function located(message: string, position?: Position): string {
  return position ? `${position.file}:${position.line}:${position.column}: ${message}` : message;
}
