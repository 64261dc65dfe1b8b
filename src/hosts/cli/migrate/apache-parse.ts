import { fault } from '../../../platform/fault';
import type { Statement } from './model';

const MAX_NESTING = 64;

/** Sections that only make their content conditional; it is read as if the condition held. */
const CONDITIONS = /^if(?:module|define|version|file|directive|section)$/i;

export interface Section extends Statement {
  statements: Statement[];
  sections: Section[];
}

export function parseApache(file: string, source: string): Section {
  const top: Section = { name: '', args: [], position: { file, line: 1, column: 1 }, statements: [], sections: [] };
  const open: { tag: Statement; content: Section }[] = [];
  const lines = source.split('\n');
  for (let index = 0; index < lines.length; index++) {
    const position = { file, line: index + 1, column: lines[index].search(/\S|$/) + 1 };
    let text = lines[index].trim();
    while (text.endsWith('\\') && index + 1 < lines.length) text = `${text.slice(0, -1)} ${lines[++index].trim()}`;
    if (text === '' || text.startsWith('#')) continue;

    const current = open.at(-1)?.content ?? top;
    const [name = '', ...args] = wordsOf(text.startsWith('<') ? text.replace(/^<\/?|>$/g, '') : text);
    const statement = { name, args, position };
    if (text.startsWith('</')) {
      if (open.pop()?.tag.name.toLowerCase() !== name.toLowerCase())
        throw fault(`</${name}> closes no such section`, position);
    } else if (!text.startsWith('<')) {
      current.statements.push(statement);
    } else {
      if (open.length >= MAX_NESTING) throw fault(`sections nest at most ${MAX_NESTING} deep`, position);
      const section: Section = { ...statement, statements: [], sections: [] };
      if (!CONDITIONS.test(name)) current.sections.push(section);
      open.push({
        tag: statement,
        content: !CONDITIONS.test(name) ? section : args.at(0)?.startsWith('!') ? section : current,
      });
    }
  }
  const unclosed = open.pop()?.tag;
  if (unclosed) throw fault(`<${unclosed.name}> is never closed`, unclosed.position);
  return top;
}

function wordsOf(text: string): string[] {
  return [...text.matchAll(/(["'])((?:\\.|(?!\1)[^\\])*)\1|\S+/g)].map(([whole, mark, quoted]) =>
    mark ? quoted.replaceAll(`\\${mark}`, mark) : whole,
  );
}
