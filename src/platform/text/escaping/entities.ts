// Decodes HTML's character references, such as `&amp;` and `&#233;`.
import { ENTITIES } from './entities.baked';

/** An unknown name stays as it is written, and a number that is no valid character becomes U+FFFD. */
export function decodeEntities(text: string): string {
  return text.replace(/&(#\d{1,7}|#x[\da-f]{1,6}|[a-z][a-z\d]{1,31});/gi, (whole: string, name: string) => {
    if (name[0] === '#') {
      const code = /x/i.test(name) ? parseInt(name.slice(2), 16) : Number(name.slice(1));
      return code > 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff) ? String.fromCodePoint(code) : '\ufffd';
    }
    const found = ENTITIES.indexOf(`|${name}=`);
    if (found < 0) return whole;
    const codes = ENTITIES.slice(found + name.length + 2, ENTITIES.indexOf('|', found + 1)).split(',');
    return codes.map((code) => String.fromCodePoint(parseInt(code, 16))).join('');
  });
}
