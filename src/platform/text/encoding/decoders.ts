// The encodings of the WHATWG's Encoding Standard, for names and texts that are not UTF-8. The engines' TextDecoder
// knows none of them.
import { lookUp } from '../../engine/arrays';
import { codePoints, joinEach } from '../../engine/strings';
import { BIG5, EUC_JP, EUC_JP_AFTER_0X8F, EUC_KR, gb18030Runs, GBK, LABELS, SHIFT_JIS, SINGLES } from './tables.baked';
import { lineAfter } from '../parsing/baked-table';

export const DEFAULT_ENCODING = 'windows-1252';

export type Decoder = (bytes: Buffer) => string;

export function encodingFor(label: string): string | undefined {
  return /^\S+$/.test(label) ? lineAfter(LABELS, `${label.toLowerCase()} `) : undefined;
}

function pairsOf(name: string): string | undefined {
  return lookUp({ gbk: GBK, gb18030: GBK, big5: BIG5, shift_jis: SHIFT_JIS, 'euc-jp': EUC_JP, 'euc-kr': EUC_KR }, name);
}

/** Unpacks a row of a table when it is first needed. */
function pairReader(table: string): (lead: number, pathInTree: number) => string {
  let lines: string[] | undefined;
  const rows: (string[] | undefined)[] = [];
  return (lead, pathInTree) => {
    if (!(lead > 0x80 && lead < 0xff)) return '\ufffd';
    const row = (rows[lead] ??= codePoints((lines ??= table.split('\n'))[lead - 0x81]));
    const at = 1 + pathInTree - 0x40 - (row[0].charCodeAt(0) - 0x100);
    return at >= 1 && at < row.length ? row[at] : '\ufffd';
  };
}

function fourBytesOfGb18030(bytes: Buffer, at: number, runs: number[]): string {
  const index =
    (((bytes[at] - 0x81) * 10 + bytes[at + 1] - 0x30) * 126 + bytes[at + 2] - 0x81) * 10 + bytes[at + 3] - 0x30;
  if (index >= 189000 && index <= 1237575) return String.fromCodePoint(0x10000 + index - 189000);
  if (index >= 39420) return '\ufffd';
  let run = runs.length - 2;
  while (runs[run] > index) run -= 2;
  return String.fromCharCode(runs[run + 1] + index - runs[run]);
}

/** `name` is one that `encodingFor` gave. */
export function decoderFor(name: string): Decoder {
  const singles = codePoints(lineAfter(SINGLES, `${name} `) ?? '');
  const table = pairsOf(name);
  const pairAt = pairReader(table ?? '');
  const rarePairAt = pairReader(EUC_JP_AFTER_0X8F);
  const isGb = name === 'gbk' || name === 'gb18030';
  const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;
  const isLead = (byte: number): boolean =>
    name === 'shift_jis'
      ? byte !== 0xa0 && byte < 0xfd
      : byte > 0x80 && byte < 0xff && (name !== 'euc-jp' || byte > 0xa0 || byte === 0x8e || byte === 0x8f);
  let runs: number[] | undefined;
  return (bytes) => {
    let next = 0;
    return joinEach(bytes.length, (at) => {
      if (at < next) return '';
      const byte = bytes[at];
      if (byte < 0x80) return String.fromCharCode(byte);
      if (table === undefined || singles[byte - 0x80] !== '\ufffd' || !isLead(byte)) return singles[byte - 0x80];
      if (
        isGb &&
        byte < 0xff &&
        isDigit(bytes[at + 1]) &&
        bytes[at + 2] > 0x80 &&
        bytes[at + 2] < 0xff &&
        isDigit(bytes[at + 3])
      ) {
        next = at + 4;
        return fourBytesOfGb18030(bytes, at, (runs ??= gb18030Runs()));
      }
      const isRare = name === 'euc-jp' && byte === 0x8f && bytes[at + 1] > 0xa0;
      const last = at + (isRare ? 2 : 1);
      const character = (isRare ? rarePairAt : pairAt)(bytes[last - 1], bytes[last]);
      // An ASCII byte that fits no pair stands for itself.
      next = character === '\ufffd' && bytes[last] < 0x80 ? last : last + 1;
      return character;
    });
  };
}
