// Minifies a style sheet that a template includes with `&Minify`. The build uses it too, to compute the hashes for the
// Content-Security-Policy, so a change in its output changes those hashes.
import { textBefore, replaceAll } from '../../platform/engine/strings';

/** Removes comments and needless white space from a style sheet. Strings stay as they are. */
export function minifyStyle(source: string): string {
  const pieces: string[] = [];
  // Each iteration takes the code up to the next string or comment, and then that string or comment.
  for (let rest = source; rest !== '';) {
    const start = textBefore(rest, /["']|\/\*/).length;
    const isComment = rest[start] === '/';
    const closing = isComment ? '*/' : rest[start];
    let end = rest.indexOf(closing, start + (isComment ? 2 : 1));
    while (!isComment && end > 0 && isEscaped(rest, end)) end = rest.indexOf(closing, end + 1);
    end = end < 0 || start === rest.length ? rest.length : end + closing.length;
    pieces.push(minifyCode(rest.slice(0, start)), isComment ? '' : rest.slice(start, end));
    rest = rest.slice(end);
  }
  return pieces.join('');
}

/** Whether an odd number of backslashes stands before `at`. With an even number, they only escape each other. */
function isEscaped(text: string, at: number): boolean {
  let backslashes = 0;
  while (text[at - backslashes - 1] === '\\') backslashes++;
  return backslashes % 2 === 1;
}

/** Minifies CSS that has no strings or comments. It also drops a block's last ";" and the zero of "0.5". */
function minifyCode(code: string): string {
  let text = replaceAll(replaceAll(code, '\n', ' '), '\t', ' ');
  while (text.includes('  ')) text = replaceAll(text, '  ', ' ');
  for (const punctuation of ['{', '}', ';', ',', '>'])
    text = replaceAll(replaceAll(text, ` ${punctuation}`, punctuation), `${punctuation} `, punctuation);
  return replaceAll(replaceAll(replaceAll(replaceAll(text, ': ', ':'), ';}', '}'), ' 0.', ' .'), ':0.', ':.');
}
