import { dirname, resolve } from 'node:path';
import { filesMatching, MAX_INCLUDED_FILES } from '../../../../config/wiring/includes';
import { fault, type Position } from '../../../../platform/fault';
import { readInput } from '../../input';
import type { Statement } from '../model';

const MAX_NESTING = 64;

/** An assignment's arguments are its strings in order, so `"a" => "b"` gives two. */
export interface Assignment extends Statement {
  isAppended: boolean;
}

export interface Block {
  /** Such as `$HTTP["url"]`, with the operator and the value as arguments. */
  condition?: Statement;
  assignments: Assignment[];
  blocks: Block[];
}

/** The assignments in force, by name. */
export type Scope = Map<string, Assignment>;

export const isEnabled = (statement: Statement | undefined): boolean =>
  /^(?:enable|enabled|true|1)$/i.test(statement?.args.at(0) ?? '');
export const isDisabled = (statement: Statement | undefined): boolean =>
  /^(?:disable|disabled|false|0|)$/i.test(statement?.args.at(0) ?? 'unset');

interface Token {
  text: string;
  isString: boolean;
  position: Position;
}

function tokenize(file: string, source: string): Token[] {
  return source.split('\n').flatMap((text, index) =>
    [...text.matchAll(/#.*|"((?:\\.|[^"\\])*)"|\$\w+\[\s*"[^"]*"\s*\]|[=!][=~^$]|[+:]=|=>|[\w.-]+|\S/g)]
      .filter(([whole]) => !whole.startsWith('#'))
      .map((found) => {
        const position = { file, line: index + 1, column: found.index + 1 };
        if (found[0] === '"') throw fault('this quote is never closed', position);
        const isString = found[0].startsWith('"');
        return { text: isString ? found[1].replaceAll('\\"', '"') : found[0], isString, position };
      }),
  );
}

/** With its includes in place. One that is not found stays as an assignment. */
export function parseLighttpd(file: string, source: string): Block {
  const tokens = tokenize(file, source).reverse();
  let fileCount = 0;
  const variables = new Map<string, string[]>();
  const accept = (symbol: string): boolean =>
    tokens.at(-1)?.text === symbol && !tokens.at(-1)?.isString && tokens.pop() !== undefined;
  const next = (after: Token): Token => {
    const token = tokens.pop();
    if (!token) throw fault('the file ends in the middle of this statement', after.position);
    return token;
  };

  const readValue = (start: Token, depth: number): string[] => {
    if (depth > MAX_NESTING) throw fault(`values nest at most ${MAX_NESTING} deep`, start.position);
    const isList = accept('(');
    let values: string[] = [];
    if (isList) {
      while (!accept(')')) if (!accept(',') && !accept('=>')) values = values.concat(readValue(start, depth + 1));
    } else {
      const token = next(start);
      values = token.isString ? [token.text] : (variables.get(token.text.replace(/^var\./, '')) ?? [token.text]);
    }
    if (!accept('+')) return values;
    const rest = readValue(start, depth + 1);
    return isList ? [...values, ...rest] : [values.join('') + rest.join('')];
  };

  const readBlock = (opening: Token | undefined, depth: number): Block => {
    const block: Block = { assignments: [], blocks: [] };
    while (opening ? !accept('}') : tokens.length > 0) {
      const first = next(opening ?? tokens[0]);
      const { text: name, position } = first;
      if (/^(?:\$|(?:else|elseif|elsif|elif|if|global)$)/.test(name)) {
        if (depth >= MAX_NESTING) throw fault(`blocks nest at most ${MAX_NESTING} deep`, position);
        const words = [name];
        while (!accept('{')) words.push(next(first).text);
        // The conditions of one chain rarely overlap, so each is read as if it stood alone.
        const [subject = name, ...args] = words.filter((word) => !/^(?:else|elseif|elsif|elif|if)$/.test(word));
        block.blocks.push({ ...readBlock(first, depth + 1), condition: { name: subject, args, position } });
        continue;
      }
      const isAppended = accept('+=');
      if (!isAppended && !name.startsWith('include') && !accept('=') && !accept(':='))
        throw fault(`expected "=" after ${name}`, position);
      const args = readValue(first, 0);
      const included = name === 'include' ? filesMatching(resolve(dirname(file), args.join(''))) : undefined;
      for (const other of included?.toReversed() ?? []) {
        if (++fileCount > MAX_INCLUDED_FILES)
          throw fault(`includes are limited to ${MAX_INCLUDED_FILES} files`, position);
        for (const token of tokenize(other, readInput(other)).reverse()) tokens.push(token);
      }
      if (included) continue;
      variables.set(name.replace(/^var\./, ''), args);
      block.assignments.push({
        name: name === 'server.dir-listing' ? 'dir-listing.activate' : name,
        args,
        position,
        isAppended,
      });
    }
    return block;
  };
  return readBlock(undefined, 0);
}
