import { fromBytes, toBytes } from '../encoding/bytes';
import { encodeComponent } from '../escaping/escape';

/** The query with its `?`, fit for a header or a redirect. */
export function queryOf({ args }: { args: string }): string {
  return args === '' ? '' : `?${args.replace(/[^!-~]+|[#"<>]/g, encodeComponent)}`;
}

/** Never fails: a stray `%` stays, and so do bytes that are not UTF-8. */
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
