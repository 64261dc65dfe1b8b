// The package's own types would bring in those of Node.js, which njs lacks.
declare module '@exodus/bytes/encoding.js' {
  export function normalizeEncoding(label: string): string | null;
  export const TextDecoder: new (label: string) => { decode(bytes: Uint8Array): string };
}
