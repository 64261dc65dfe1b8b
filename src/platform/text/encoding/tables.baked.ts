import fs from 'fs';

interface Package {
  normalizeEncoding: (label: string) => string | null;
  TextDecoder: new (label: string) => { decode(bytes: Uint8Array): string };
}

// Out of the compiler's sight: the package's types would bring in those of Node.js, which njs lacks.
const PACKAGE = '@exodus/bytes/encoding.js';
const { normalizeEncoding, TextDecoder } = (await import(PACKAGE)) as Package;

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

const bytesFrom = (first: number, last: number): number[] =>
  Array.from({ length: last + 1 - first }, (_, at) => first + at);
const decoders: Record<string, InstanceType<typeof TextDecoder> | undefined> = {};
const decode = (name: string, bytes: number[]): string =>
  (decoders[name] ??= new TextDecoder(name)).decode(new Uint8Array(bytes));

/** Of the four pairs in Big5 that are a letter and an accent, the letter is kept. */
const oneCharacter = (name: string, bytes: number[]): string => Array.from(decode(name, bytes))[0];

/** A line for each first byte from 0x81 on, with a character for each second byte from 0x40 on. */
function pairs(name: string, prefix: number[] = []): string {
  const row = (lead: number): string => {
    const isLead = decode(name, [...prefix, lead]) === '\ufffd';
    return isLead
      ? bytesFrom(0x40, 0xfe)
          .map((pathInTree) => oneCharacter(name, [...prefix, lead, pathInTree]))
          .join('')
      : '';
  };
  // A row starts with the count of the gaps before its first character.
  const packed = (full: string): string => {
    const rest = full.replace(/^\ufffd+/, '');
    return String.fromCharCode(0x100 + full.length - rest.length) + rest.replace(/\ufffd+$/, '');
  };
  return bytesFrom(0x81, 0xfe).map(row).map(packed).join('\n');
}

/** Each label, and the name that it stands for. The package has no way to list them, but its table is plain. */
export const LABELS = ((): string => {
  const source = fs.readFileSync('node_modules/@exodus/bytes/fallback/encoding.labels.js', 'utf8');
  const prefixes = ['iso-8859-', 'iso8859-', 'iso8859', 'iso_8859-', 'windows-', 'cp', 'x-cp'];
  const numbered = prefixes.map((prefix) =>
    [...bytesFrom(1, 16), ...bytesFrom(1250, 1258)].map((number) => prefix + number),
  );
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

/** Each name, and what its bytes from 0x80 on are by themselves: U+FFFD where they need another. */
export const SINGLES = `\n${[...SINGLE_BYTE, ...MULTI_BYTE]
  .map(
    (name) =>
      `${name} ${bytesFrom(0x80, 0xff)
        .map((byte) => decode(name, [byte]))
        .join('')}`,
  )
  .join('\n')}\n`;

export const GBK = pairs('gbk');
export const BIG5 = pairs('big5');
export const SHIFT_JIS = pairs('shift_jis');
export const EUC_JP = pairs('euc-jp');
export const EUC_JP_AFTER_0X8F = pairs('euc-jp', [0x8f]);
export const EUC_KR = pairs('euc-kr');

/** GB18030 numbers its sequences of four bytes. Each number here starts a run, and the next is its code point. */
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
