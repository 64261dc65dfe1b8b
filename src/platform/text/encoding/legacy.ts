// Decodes names and texts that are not UTF-8, in the encoding that `$autols_encoding` names.
//
// That encoding is module state, because nearly every function that shows or compares a name would otherwise have to
// pass it along. `activateSettings` is the only caller that sets it, at the start of each request or command. Requests
// cannot disturb each other, since njs gives each one that is in flight its own copy of the bundle's variables.
import { joinEach } from '../../engine/strings';
import { fromWindows1252, mapInvalidBytes, INVALID_BYTE_MARKER, toBytes } from './bytes';
import { decoderFor, DEFAULT_ENCODING, type Decoder } from './decoders';

let chosen: { name: string; decode: Decoder } | undefined;

export function useEncoding(name: string): void {
  if (name === DEFAULT_ENCODING) chosen = undefined;
  else if (name !== chosen?.name) chosen = { name, decode: decoderFor(name) };
}

/** Then a name has to be decoded whole, and by itself. */
export function isEncodingChosen(): boolean {
  return chosen !== undefined;
}

export function fromLegacy(bytes: Buffer): string {
  return chosen ? chosen.decode(bytes) : joinEach(bytes.length, (at) => fromWindows1252(bytes[at]));
}

/** A name or a path as people see it. Each step of a path may be UTF-8 or not. */
export function readableName(text: string): string {
  if (!text.includes(INVALID_BYTE_MARKER)) return text;
  if (!chosen) return mapInvalidBytes(text, fromWindows1252, String);
  return text
    .split('/')
    .map((step) => (step.includes(INVALID_BYTE_MARKER) ? fromLegacy(toBytes(step)) : step))
    .join('/');
}
