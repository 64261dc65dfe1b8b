// Inside autols, the path and the URI of a directory always end in a slash.

export function withSlash(path: string): string {
  return path.endsWith('/') ? path : `${path}/`;
}

export function segmentsOf(path: string): string[] {
  return path.split('/').filter((segment) => segment !== '');
}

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

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function directoryOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

/** In lower case, without the dot. */
export function extensionOf(name: string): string {
  const dot = name.lastIndexOf('.');
  return dot < 0 ? '' : name.slice(dot + 1).toLowerCase();
}
