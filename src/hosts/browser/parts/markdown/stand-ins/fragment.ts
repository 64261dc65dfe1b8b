// Replaces features/documents/markdown/fragment.ts in the browser, which has no Buffer.

/** Decodes percent-escapes as UTF-8, or else as Windows-1252. As on the server, `%00` stays. */
export function decodeFragment(fragment: string): string {
  return fragment.replace(/(?:%(?!00)[\da-f]{2})+/gi, (escapes) => {
    const bytes = Uint8Array.from(escapes.slice(1).split('%'), (digits) => parseInt(digits, 16));
    const text = new TextDecoder().decode(bytes);
    return text.includes('\ufffd') ? new TextDecoder('windows-1252').decode(bytes) : text;
  });
}
