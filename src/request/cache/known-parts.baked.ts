// Compresses the long constant texts of the default theme during the build: its style sheets, its script, and the
// table's head in English. They make up most of a small page, so a request has only the rest to compress (see
// platform/compression/gzip.ts). Templates that include those styles or that script benefit too.
import { Deflate } from 'fflate';
import { defaultPageNodes } from '../../output/default-page.baked';
import type { TemplateNode } from '../../output/template/tree';
import { createCrc32 } from '../../platform/compression/crc32';
import type { KnownPart } from '../../platform/compression/gzip';

/** Looking for a shorter text in every page would cost more than it saves. */
const SHORTEST_PART = 800;

function textsIn(nodes: TemplateNode[]): string[] {
  const texts: string[] = [];
  for (const node of nodes) {
    if (node.kind === 'text') texts.push(node.text);
    if (node.kind === 'section') texts.push(...textsIn(node.children));
  }
  return texts;
}

function toKnownPart(text: string): KnownPart {
  const bytes = Buffer.from(text);
  const output: Uint8Array[] = [];
  const deflate = new Deflate({ level: 9 }, (data) => output.push(data));
  deflate.push(bytes);
  deflate.flush(true);
  const crc32 = createCrc32(bytes);
  const checksum = crc32(0, 0, bytes.length);
  const flippedBits = Array.from({ length: 32 }, (_, bit) => crc32(1 << bit, 0, bytes.length) ^ checksum);
  return { text, deflated: Buffer.concat(output).toString('base64'), checksum, flippedBits };
}

export function knownParts(): KnownPart[] {
  return textsIn(defaultPageNodes())
    .filter((text) => text.length > SHORTEST_PART)
    .map(toKnownPart);
}
