// Decodes names and texts that are not UTF-8, in the encoding that `$autols_encoding` names.
//
// That encoding is module state, because nearly every function that shows or compares a name would otherwise have to
// pass it along. `activateSettings` is the only caller that sets it, at the start of each request or command. Requests
// cannot disturb each other, since njs gives each one that is in flight its own copy of the bundle's variables.
import { joinEach } from '../../engine/strings';
import { fromWindows1252, mapInvalidBytes, INVALID_BYTE_MARKER, toBytes } from './bytes';
import { decoderFor, DEFAULT_ENCODING, type Decoder } from './decoders';

/**
 * The encoding that is in use, or undefined for the default. A value that QuickJS keeps from an earlier request does no
 * harm, because each request sets its own before it decodes anything.
 */
let chosen: { name: string; decode: Decoder } | undefined;

/** Sets the encoding for all later calls. Only `activateSettings` may call this. */
export function useEncoding(name: string): void {
  if (name === DEFAULT_ENCODING) chosen = undefined;
  else if (name !== chosen?.name) chosen = { name, decode: decoderFor(name) };
}

/**
 * Whether an encoding other than the default is in use. Its characters may take several bytes, so each name then has to
 * be decoded as a whole, and not joined to other names first.
 */
export function isEncodingChosen(): boolean {
  return chosen !== undefined;
}

/** Decodes bytes in the encoding that is in use. */
export function fromLegacy(bytes: Buffer): string {
  return chosen ? chosen.decode(bytes) : joinEach(bytes.length, (at) => fromWindows1252(bytes[at]));
}

/**
 * Decodes the invalid bytes of a name or a path, for people to read. Each segment of a path is handled by itself, since
 * one may be UTF-8 and the next not.
 */
export function readableName(text: string): string {
  if (!text.includes(INVALID_BYTE_MARKER)) return text;
  if (!chosen) return mapInvalidBytes(text, fromWindows1252, String);
  return text
    .split('/')
    .map((segment) => (segment.includes(INVALID_BYTE_MARKER) ? fromLegacy(toBytes(segment)) : segment))
    .join('/');
}
