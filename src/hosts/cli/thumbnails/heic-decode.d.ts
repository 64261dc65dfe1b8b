// The types of what autols uses of the package heic-decode, which brings none.
declare module 'heic-decode' {
  interface HeicImage {
    width: number;
    height: number;
    /** Returns the pixels as RGBA. */
    decode(): Promise<{ data: Uint8ClampedArray }>;
  }
  const decode: { all(input: { buffer: Uint8Array }): Promise<HeicImage[] & { dispose(): void }> };
  export default decode;
}
