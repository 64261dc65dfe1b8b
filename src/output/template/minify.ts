import { textBefore, replaceAll } from '../../platform/engine/strings';

/** Drops the comments of a style sheet, and the white space that means nothing. Strings stay as they are. */
export function minifyStyle(source: string): string {
  const pieces: string[] = [];
  for (let rest = source; rest !== '';) {
    const start = textBefore(rest, /["']|\/\*/).length;
    const isComment = rest[start] === '/';
    const closing = isComment ? '*/' : rest[start];
    let end = rest.indexOf(closing, start + (isComment ? 2 : 1));
    while (!isComment && end > 0 && rest[end - 1] === '\\') end = rest.indexOf(closing, end + 1);
    end = end < 0 || start === rest.length ? rest.length : end + closing.length;
    pieces.push(squeezed(rest.slice(0, start)), isComment ? '' : rest.slice(start, end));
    rest = rest.slice(end);
  }
  return pieces.join('');
}

function squeezed(code: string): string {
  let text = replaceAll(replaceAll(code, '\n', ' '), '\t', ' ');
  while (text.includes('  ')) text = replaceAll(text, '  ', ' ');
  for (const mark of ['{', '}', ';', ',', '>']) text = replaceAll(replaceAll(text, ` ${mark}`, mark), `${mark} `, mark);
  return replaceAll(replaceAll(replaceAll(replaceAll(text, ': ', ':'), ';}', '}'), ' 0.', ' .'), ':0.', ':.');
}
