import { readdirSync, existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { fault, type Position } from '../../fault';
import { compileGlob, hasWildcard } from '../../text/glob';
import { readInput } from '../input';

const MAX_NESTING = 64;
const MAX_INCLUDED_FILES = 10000;

export interface Word {
  text: string;
  position: Position;
}

export interface Directive {
  name: string;
  position: Position;
  args: Word[];
  /** Present for a block. */
  children?: Directive[];
}

export interface Configuration {
  directives: Directive[];
  /** The includes that name no file on this machine. */
  missing: Word[];
}

interface Token extends Word {
  isPunctuation: boolean;
}

/** Reads an nginx configuration, or a part of one, with its includes in place. */
export function readConfiguration(path: string): Configuration {
  const missing: Word[] = [];
  let fileCount = 0;
  const expand = (directives: Directive[], chain: string[]): Directive[] =>
    directives.flatMap((directive) => {
      if (directive.children) return [{ ...directive, children: expand(directive.children, chain) }];
      if (directive.name !== 'include' || directive.args.length !== 1) return [directive];
      const files = filesMatching(resolve(dirname(path), directive.args[0].text));
      if (!files) missing.push(directive.args[0]);
      return (files ?? []).flatMap((file) => {
        if (chain.includes(file)) throw fault(`${file} includes itself`, directive.position);
        if (++fileCount > MAX_INCLUDED_FILES)
          throw fault(`includes are limited to ${MAX_INCLUDED_FILES} files`, directive.position);
        return expand(parseConfiguration(file, readInput(file)), [...chain, file]);
      });
    });
  return { directives: expand(parseConfiguration(path, readInput(path)), [resolve(path)]), missing };
}

function filesMatching(pattern: string): string[] | undefined {
  const directory = dirname(pattern);
  if (!hasWildcard(basename(pattern))) return existsSync(pattern) ? [pattern] : undefined;
  if (!existsSync(directory)) return undefined;
  const names = readdirSync(directory).filter(compileGlob(basename(pattern)));
  return names
    .filter((name) => !name.startsWith('.'))
    .sort()
    .map((name) => resolve(directory, name));
}

export function parseConfiguration(file: string, source: string): Directive[] {
  const top: Directive[] = [];
  const open: Directive[] = [];
  let words: Word[] = [];
  for (const token of tokenize(file, source)) {
    if (!token.isPunctuation) {
      words.push(token);
    } else if (token.text === '}') {
      if (words.length > 0) throw fault(`"${words[0].text}" lacks its ";"`, words[0].position);
      if (!open.pop()) throw fault('this "}" closes no block', token.position);
    } else {
      if (words.length === 0) throw fault(`unexpected "${token.text}"`, token.position);
      const directive: Directive = { name: words[0].text, position: words[0].position, args: words.slice(1) };
      (open.at(-1)?.children ?? top).push(directive);
      if (token.text === '{') open.push(Object.assign(directive, { children: [] }));
      if (open.length > MAX_NESTING) throw fault(`blocks nest at most ${MAX_NESTING} deep`, token.position);
      words = [];
    }
  }
  if (words.length > 0) throw fault(`"${words[0].text}" lacks its ";"`, words[0].position);
  const unclosed = open.pop();
  if (unclosed) throw fault(`the "${unclosed.name}" block is never closed`, unclosed.position);
  return top;
}

function* tokenize(file: string, source: string): Generator<Token> {
  const pattern = /\s+|#.*|([;{}])|"((?:[^"\\]|\\[^])*)"|'((?:[^'\\]|\\[^])*)'|((?!["'])(?:\$\{|\\[^]?|[^\s;{])+)/y;
  const controls: Record<string, string | undefined> = { t: '\t', r: '\r', n: '\n' };
  let line = 1;
  let lineStart = 0;
  for (let at = 0; at < source.length; at = pattern.lastIndex) {
    const position = { file, line, column: at - lineStart + 1 };
    const found = pattern.exec(source);
    if (!found) throw fault('this quote is never closed', position);
    const [whole, punctuation, ...spellings] = found as unknown as [string, ...(string | undefined)[]];
    const word = spellings.find((spelling) => spelling !== undefined);
    const text = punctuation ?? word?.replace(/\\(["'\\trn])/g, (_, letter: string) => controls[letter] ?? letter);
    if (text !== undefined) yield { text, position, isPunctuation: punctuation !== undefined };
    if (!whole.includes('\n')) continue;
    line += whole.split('\n').length - 1;
    lineStart = at + whole.lastIndexOf('\n') + 1;
  }
}

export function* everyDirective(directives: Directive[]): Generator<Directive> {
  for (const directive of directives) {
    yield directive;
    yield* everyDirective(directive.children ?? []);
  }
}
