// Works with the names and hrefs of entries. An href is relative to the page and percent-encoded, so it keeps every
// byte of a name that is not UTF-8. That of a directory ends in a slash.

/** A browser would resolve "." and ".." before it sends a request, which would then change another entry. */
export function isUsableName(name: string): boolean {
  return !/^\.{0,2}$|\//.test(name);
}

/** Half of a surrogate pair, which Windows allows in a name, becomes U+FFFD. */
export function encodeName(name: string): string {
  return encodeURIComponent(name.replace(/\p{Surrogate}/gu, '\ufffd'));
}

/** Splits an href or a path into its directory and its last name, which keeps a final slash. */
export function splitPath(path: string): [directory: string, name: string] {
  const start = path.slice(0, -1).lastIndexOf('/') + 1;
  return [path.slice(0, start), path.slice(start)];
}

/** Whether two hrefs stand for the same bytes. The server and `encodeName` do not escape the same characters. */
export function isSameHref(a: string, b: string): boolean {
  const bytesOf = (href: string): string =>
    href.replace(/%(..)/g, (_escape, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return bytesOf(a) === bytesOf(b);
}

/** Returns the length of a file's name without its extension, which may be a double one such as ".tar.gz". */
export function stemLength(name: string): number {
  return name.replace(/(.)(?:\.tar)?\.[^.\s]+$/is, '$1').length;
}

/** Returns the name for a further copy, such as "photo (2).jpg". */
export function numberedName(name: string, number: number): string {
  const end = stemLength(name);
  return `${name.slice(0, end)} (${number})${name.slice(end)}`;
}

/** Browsers call every pasted picture "image.png". Such a name gets the local time, and any other stays as it is. */
export function pastedName(name: string, now: Date): string {
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 6e4).toISOString();
  return name.replace(/^image(?=\.\w+$)/, `image-${local.slice(0, 10)}-${local.slice(11, 19).replaceAll(':', '')}`);
}
