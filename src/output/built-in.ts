import fs from 'fs';
import { decodeText } from '../platform/text/decode';

/** For `*.baked.ts` modules, which run in the root of the project while it is built or tested. */
export function readBuiltIn(name: string): string {
  return decodeText(fs.readFileSync(`templates/${name}`));
}
