// Helpers for the query string and for percent-escapes.
import { fromBytes, toBytes } from '../encoding/bytes';
import { encodeComponent } from '../escaping/escape';

/**
 * Returns the query with its `?`, or '' if there is none. What is unsafe in a header or a redirect is percent-encoded.
 */
export function queryOf({ args }: { args: string }): string {
  return args === '' ? '' : `?${args.replace(/[^!-~]+|[#"<>]/g, encodeComponent)}`;
}

/**
 * Decodes percent-escapes, and never fails. A `%` that starts no escape stays, and bytes that are not UTF-8 are kept as
 * encoding/bytes.ts describes. `%00` stays too, since a NUL would be taken for the marker of such a byte.
 */
export function percentDecode(text: string): string {
  const bytes = toBytes(text);
  const decoded: number[] = [];
  for (let at = 0; at < bytes.length; at++) {
    const digits = bytes[at] === 0x25 ? String.fromCharCode(bytes[at + 1], bytes[at + 2]) : '';
    const isEscape = digits !== '' && /^[0-9a-fA-F]{2}$/.test(digits) && digits !== '00';
    decoded.push(isEscape ? parseInt(digits, 16) : bytes[at]);
    if (isEscape) at += 2;
  }
  return fromBytes(Buffer.from(decoded));
}
