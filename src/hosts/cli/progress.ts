// Shows the progress of a long-running command on stderr.
import { oneLine } from '../../platform/text/escaping/escape';

/**
 * Returns a function that shows a progress text. On a terminal it rewrites one line, at most ten times a second, and an
 * empty text clears that line. Elsewhere, as in a log, it prints a line at most every `logEvery` milliseconds.
 */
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
