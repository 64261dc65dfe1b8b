import { oneLine } from '../../platform/text/escaping/escape';

/** Rewrites one line on a terminal; an empty text clears it. Elsewhere it prints a line every so many milliseconds. */
export function progressLine(logEvery = Infinity): (text: string) => void {
  const { isTTY } = process.stderr;
  let shownAt = isTTY ? 0 : Date.now();
  return (text) => {
    if (text === '' ? !isTTY : Date.now() - shownAt < (isTTY ? 100 : logEvery)) return;
    shownAt = Date.now();
    const line = oneLine(text);
    process.stderr.write(isTTY ? `\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}` : `${line}\n`);
  };
}
