// Media made on the spot, so that none is stored.
import fs from 'node:fs';
import { scratchDirectory, removeTree } from './tree.js';
import { succeed, tool } from './tools.js';

export const FFMPEG = tool('ffmpeg');

/** A tone or a test picture of that many seconds, in the format that the name stands for. */
export async function clip(name, seconds) {
  const home = scratchDirectory();
  const source = name.endsWith('.webm') ? 'testsrc=size=160x120:rate=5' : 'sine';
  await succeed(FFMPEG, ['-f', 'lavfi', '-i', source, '-t', String(seconds), `${home}/${name}`]);
  const content = fs.readFileSync(`${home}/${name}`);
  removeTree(home);
  return content;
}

export const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>';
