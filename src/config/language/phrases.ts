// Parses a language file, which has `key = text` on each line. A key may end in a plural form, as in `files.one`.
import { appError } from '../../platform/errors';

/**
 * Returns one string of `key=text` lines, which `lineAfter` searches. Unlike an object, a string in the bundle costs a
 * request nothing to load.
 */
export function parsePhrases(source: string, file: string): string {
  const lines: string[] = [];
  source.split('\n').forEach((written, index) => {
    const line = written.trim();
    if (line === '' || line[0] === '#') return;
    const equals = line.indexOf('=');
    const key = line.slice(0, Math.max(equals, 0)).trim().toLowerCase();
    if (!/^[a-z0-9-]+(?:\.(?:zero|one|two|few|many|other))?$/.test(key)) {
      const expected = 'expected "key = text", where a key may end in .zero, .one, .two, .few, .many or .other';
      throw appError(expected, { file, line: index + 1, column: 1 });
    }
    const text = line.slice(equals + 1).trim();
    if (text !== '') lines.push(`${key}=${text}`);
  });
  return `\n${lines.join('\n')}\n`;
}
