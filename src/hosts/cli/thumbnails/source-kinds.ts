// Tells from a file's name how `autols thumbnails` gets a picture out of it.

/**
 * `unsupported` is a picture in a format that nothing here reads. It is counted, so that it is not passed over
 * silently.
 */
export type SourceKind = 'picture' | 'heic' | 'raw' | 'video' | 'audio' | 'unsupported';

const PATTERNS: [SourceKind, RegExp][] = [
  ['picture', /\.(avif|gif|jfif|jpe|jpe?g|png|tiff?|webp)$/i],
  ['heic', /\.(hei[cf]|hif)$/i],
  ['raw', /\.(arw|cr[23]|dng|nef|nrw|orf|pef|raf|rw2|srw)$/i],
  ['video', /\.(3gp|avi|flv|m2ts|m4v|mkv|mov|mp4|mpe?g|ogv|webm|wmv)$/i],
  // Camcorders write this ending in capitals. In lower case it is TypeScript.
  ['video', /\.MTS$/],
  ['audio', /\.(aiff?|flac|m4[ab]|mp3|og[ag]|opus|wav|wma)$/i],
  ['unsupported', /\.(bmp|crw|jp2|jxl|psd|x3f)$/i],
];

export function sourceKindOf(name: string): SourceKind | undefined {
  return PATTERNS.find(([, pattern]) => pattern.test(name))?.[0];
}
