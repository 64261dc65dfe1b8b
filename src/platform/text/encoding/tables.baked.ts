// Builds the tables that decoders.ts decodes legacy encodings with, by running the decoders of `@exodus/bytes` during
// the build. The large tables are strings, which cost a request nothing until it unpacks them.
import fs from 'fs';

interface EncodingPackage {
  normalizeEncoding: (label: string) => string | null;
  TextDecoder: new (label: string) => { decode(bytes: Uint8Array): string };
}

// The name is in a variable so that the compiler does not follow the import. The package's types would bring in those
// of Node.js, which njs lacks.
const PACKAGE = '@exodus/bytes/encoding.js';
const { normalizeEncoding, TextDecoder } = (await import(PACKAGE)) as EncodingPackage;

const SINGLE_BYTE = [
  'ibm866',
  'koi8-r',
  'koi8-u',
  'macintosh',
  'x-mac-cyrillic',
  'windows-874',
  'iso-8859-8-i',
  ...[2, 3, 4, 5, 6, 7, 8, 10, 13, 14, 15, 16].map((part) => `iso-8859-${part}`),
  ...[0, 1, 2, 3, 4, 5, 6, 7, 8].map((digit) => `windows-125${digit}`),
];
const MULTI_BYTE = ['gbk', 'gb18030', 'big5', 'shift_jis', 'euc-jp', 'euc-kr'];
const WINDOWS_NAMES = { cp932: 'shift_jis', cp936: 'gbk', cp949: 'euc-kr', cp950: 'big5', cp874: 'windows-874' };

const range = (first: number, last: number): number[] =>
  Array.from({ length: last + 1 - first }, (_, at) => first + at);
const decoders: Record<string, InstanceType<typeof TextDecoder> | undefined> = {};
const decode = (name: string, bytes: number[]): string =>
  (decoders[name] ??= new TextDecoder(name)).decode(new Uint8Array(bytes));

/** Decodes to a single character. Four pairs in Big5 decode to a letter and an accent, of which the letter is kept. */
const oneCharacter = (name: string, bytes: number[]): string => Array.from(decode(name, bytes))[0];

/**
 * Makes a table with a line for each lead byte from 0x81 on, which has a character for each trail byte from 0x40 on.
 */
function pairTable(name: string, prefix: number[] = []): string {
  const row = (lead: number): string => {
    const isLead = decode(name, [...prefix, lead]) === '\ufffd';
    return isLead
      ? range(0x40, 0xfe)
          .map((trail) => oneCharacter(name, [...prefix, lead, trail]))
          .join('')
      : '';
  };
  // Unused trail bytes are cut from both ends of a row. The row then starts with a character whose code is 0x100 plus
  // the number that were cut from its start.
  const packed = (full: string): string => {
    const rest = full.replace(/^\ufffd+/, '');
    return String.fromCharCode(0x100 + full.length - rest.length) + rest.replace(/\ufffd+$/, '');
  };
  return range(0x81, 0xfe).map(row).map(packed).join('\n');
}

/**
 * Each line has a label and the name of the encoding that it stands for. The package has no way to list its labels, so
 * every word in the source of its table is tried as one.
 */
export const LABELS = ((): string => {
  const source = fs.readFileSync('node_modules/@exodus/bytes/fallback/encoding.labels.js', 'utf8');
  const prefixes = ['iso-8859-', 'iso8859-', 'iso8859', 'iso_8859-', 'windows-', 'cp', 'x-cp'];
  const numbered = prefixes.map((prefix) => [...range(1, 16), ...range(1250, 1258)].map((number) => prefix + number));
  const candidates = [...SINGLE_BYTE, ...MULTI_BYTE, ...(source.match(/[a-z\d][\w:.-]+/g) ?? [])].concat(...numbered);
  const names: Record<string, string> = Object.assign({}, WINDOWS_NAMES);
  for (const label of candidates) {
    const name = normalizeEncoding(label) ?? '';
    if (SINGLE_BYTE.includes(name) || MULTI_BYTE.includes(name)) names[label.toLowerCase()] = name;
  }
  return `\n${Object.entries(names)
    .map((entry) => entry.join(' '))
    .join('\n')}\n`;
})();

/**
 * Each line has the name of an encoding, and then the character for each single byte from 0x80 on. U+FFFD stands for a
 * byte that is no character by itself.
 */
export const SINGLE_BYTE_TABLE = `\n${[...SINGLE_BYTE, ...MULTI_BYTE]
  .map(
    (name) =>
      `${name} ${range(0x80, 0xff)
        .map((byte) => decode(name, [byte]))
        .join('')}`,
  )
  .join('\n')}\n`;

export const GBK = pairTable('gbk');
export const BIG5 = pairTable('big5');
export const SHIFT_JIS = pairTable('shift_jis');
export const EUC_JP = pairTable('euc-jp');
export const EUC_JP_AFTER_0X8F = pairTable('euc-jp', [0x8f]);
export const EUC_KR = pairTable('euc-kr');

/**
 * GB18030 numbers its four-byte sequences, and runs of consecutive numbers stand for consecutive code points. This list
 * holds two items for each run: its first number and its first code point.
 */
export const gb18030Runs = (): number[] => {
  const runs: number[] = [];
  for (let index = 0, last = NaN; index < 39420; index++) {
    const digits = [index / 12600, (index / 1260) % 10, (index / 10) % 126, index % 10].map(Math.floor);
    const code = decode(
      'gb18030',
      digits.map((digit, at) => digit + (at % 2 === 0 ? 0x81 : 0x30)),
    ).charCodeAt(0);
    if (code !== last + 1) runs.push(index, code);
    last = code;
  }
  return runs;
};
