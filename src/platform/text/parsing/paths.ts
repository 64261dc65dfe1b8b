// Helpers for paths and URIs, which work on the text alone and never look at the disk. Inside autols, the path and the
// URI of a directory always end in a slash.

export function withSlash(path: string): string {
  return path.endsWith('/') ? path : `${path}/`;
}

export function segmentsOf(path: string): string[] {
  return path.split('/').filter((segment) => segment !== '');
}

/** Returns the absolute path of the directory with these segments, so the result begins and ends with a slash. */
export function fromSegments(segments: string[]): string {
  return withSlash(`/${segments.join('/')}`);
}

/** Resolves `.` and `..` in an absolute path, and merges slashes. */
export function withoutDotSegments(path: string): string {
  const segments: string[] = [];
  for (const segment of segmentsOf(path)) {
    if (segment === '..') segments.pop();
    else if (segment !== '.') segments.push(segment);
  }
  return /\/\.{0,2}$/.test(path) ? fromSegments(segments) : `/${segments.join('/')}`;
}

/** Returns what follows the last slash, which is empty for the path of a directory. */
export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** Returns the path up to and including its last slash. The path of a directory is therefore returned unchanged. */
export function directoryOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

/** Returns the extension in lower case and without its dot, or '' if the name has none. */
export function extensionOf(name: string): string {
  const dot = name.lastIndexOf('.');
  return dot < 0 ? '' : name.slice(dot + 1).toLowerCase();
}
