// Decodes the legacy encodings of the WHATWG's Encoding Standard, for names and texts that are not UTF-8. The
// TextDecoder of njs knows none of them, so the build makes tables for them in tables.baked.ts.
import { lookUp } from '../../engine/arrays';
import { codePoints, joinEach } from '../../engine/strings';
import {
  BIG5,
  EUC_JP,
  EUC_JP_AFTER_0X8F,
  EUC_KR,
  gb18030Runs,
  GBK,
  LABELS,
  SHIFT_JIS,
  SINGLE_BYTE_TABLE,
} from './tables.baked';
import { lineAfter } from '../parsing/baked-table';

export const DEFAULT_ENCODING = 'windows-1252';

export type Decoder = (bytes: Buffer) => string;

/** Returns the standard name for a label such as "latin1" or "cp932", or undefined if there is no decoder for it. */
export function encodingFor(label: string): string | undefined {
  return /^\S+$/.test(label) ? lineAfter(LABELS, `${label.toLowerCase()} `) : undefined;
}

/** Returns the table of two-byte characters, or undefined for an encoding that has only single bytes. */
function pairTableFor(name: string): string | undefined {
  return lookUp({ gbk: GBK, gb18030: GBK, big5: BIG5, shift_jis: SHIFT_JIS, 'euc-jp': EUC_JP, 'euc-kr': EUC_KR }, name);
}

/**
 * Returns a function that looks up the character for a lead byte and the trail byte after it. Each row of the table is
 * unpacked when it is first needed.
 */
function pairReader(table: string): (lead: number, trail: number) => string {
  let lines: string[] | undefined;
  const rows: (string[] | undefined)[] = [];
  return (lead, trail) => {
    if (!(lead > 0x80 && lead < 0xff)) return '\ufffd';
    const row = (rows[lead] ??= codePoints((lines ??= table.split('\n'))[lead - 0x81]));
    // The first character of a row says how many unused trail bytes, from 0x40 on, were left out before its content.
    const at = 1 + trail - 0x40 - (row[0].charCodeAt(0) - 0x100);
    return at >= 1 && at < row.length ? row[at] : '\ufffd';
  };
}

/** Decodes the four-byte sequence at `at`. The numbers are those of the Encoding Standard's "gb18030 ranges". */
function decodeGb18030Sequence(bytes: Buffer, at: number, runs: number[]): string {
  const index =
    (((bytes[at] - 0x81) * 10 + bytes[at + 1] - 0x30) * 126 + bytes[at + 2] - 0x81) * 10 + bytes[at + 3] - 0x30;
  if (index >= 189000 && index <= 1237575) return String.fromCodePoint(0x10000 + index - 189000);
  if (index >= 39420) return '\ufffd';
  let run = runs.length - 2;
  while (runs[run] > index) run -= 2;
  return String.fromCharCode(runs[run + 1] + index - runs[run]);
}

/** Makes the decoder for a name that `encodingFor` has returned. Bytes that it cannot decode become U+FFFD. */
export function decoderFor(name: string): Decoder {
  'use lazy';
  const singleBytes = codePoints(lineAfter(SINGLE_BYTE_TABLE, `${name} `) ?? '');
  const table = pairTableFor(name);
  const pairAt = pairReader(table ?? '');
  const pairAfter0x8fAt = pairReader(EUC_JP_AFTER_0X8F);
  const isGb = name === 'gbk' || name === 'gb18030';
  const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;
  const isLead = (byte: number): boolean =>
    name === 'shift_jis'
      ? byte !== 0xa0 && byte < 0xfd
      : byte > 0x80 && byte < 0xff && (name !== 'euc-jp' || byte > 0xa0 || byte === 0x8e || byte === 0x8f);
  let runs: number[] | undefined;
  return (bytes) => {
    // This is the offset of the next character. The bytes before it belong to one that has been decoded already.
    let next = 0;
    return joinEach(bytes.length, (at) => {
      if (at < next) return '';
      const byte = bytes[at];
      if (byte < 0x80) return String.fromCharCode(byte);
      if (table === undefined || singleBytes[byte - 0x80] !== '\ufffd' || !isLead(byte))
        return singleBytes[byte - 0x80];
      if (
        isGb &&
        byte < 0xff &&
        isDigit(bytes[at + 1]) &&
        bytes[at + 2] > 0x80 &&
        bytes[at + 2] < 0xff &&
        isDigit(bytes[at + 3])
      ) {
        next = at + 4;
        return decodeGb18030Sequence(bytes, at, (runs ??= gb18030Runs()));
      }
      const isThreeBytes = name === 'euc-jp' && byte === 0x8f && bytes[at + 1] > 0xa0;
      const last = at + (isThreeBytes ? 2 : 1);
      const character = (isThreeBytes ? pairAfter0x8fAt : pairAt)(bytes[last - 1], bytes[last]);
      // If the pair is invalid and its second byte is ASCII, that byte is decoded again as a character of its own.
      next = character === '\ufffd' && bytes[last] < 0x80 ? last : last + 1;
      return character;
    });
  };
}
