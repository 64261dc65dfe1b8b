import { dirname, resolve } from 'node:path';
import { filesMatching, MAX_INCLUDED_FILES } from '../../../../config/wiring/includes';
import { tryStat } from '../../../../platform/disk/read';
import { fault } from '../../../../platform/fault';
import { readInput } from '../../input';
import type { Statement } from '../model';

const MAX_NESTING = 64;

/** Sections that only make their content conditional. */
const CONDITIONS = /^if(?:module|define|version|file|directive|section)$/;

export interface Section extends Statement {
  statements: Statement[];
  sections: Section[];
  /** What may close it, but could not be read. */
  doubts: { statement: Statement; reason: string }[];
}

export const isNamed = (statement: Statement, pattern: RegExp): boolean => pattern.test(statement.name.toLowerCase());

export function named(sections: Section[], pattern: RegExp): Statement[] {
  return sections.flatMap(({ statements }) => statements).filter((statement) => isNamed(statement, pattern));
}

export function sectionOf(statement: Statement): Section {
  return { ...statement, statements: [], sections: [], doubts: [] };
}

interface Reading {
  /** Where relative includes may start. */
  roots: string[];
  definitions: Map<string, string>;
  chain: string[];
  fileCount: number;
}

/** With its includes in place. */
export function parseApache(file: string, source: string): Section {
  const top = sectionOf({ name: '', args: [], position: { file, line: 1, column: 1 } });
  const directory = dirname(resolve(file));
  readInto(top, file, source, {
    roots: [directory, dirname(directory)],
    definitions: new Map(),
    chain: [],
    fileCount: 0,
  });
  return top;
}

function readInto(top: Section, file: string, source: string, reading: Reading): void {
  const open: { tag: Section; outer: Section }[] = [];
  let current = top;
  const lines = source.split('\n');
  for (let index = 0; index < lines.length; index++) {
    const position = { file, line: index + 1, column: lines[index].search(/\S|$/) + 1 };
    let text = lines[index].trim();
    while (text.endsWith('\\') && index + 1 < lines.length) text = `${text.slice(0, -1)} ${lines[++index].trim()}`;
    if (text === '' || text.startsWith('#')) continue;
    text = text.replace(/\$\{(\w+)\}/g, (written, name: string) => reading.definitions.get(name) ?? written);

    const [name = '', ...args] = wordsOf(text.startsWith('<') ? text.replace(/^<\/?|>$/g, '') : text);
    const statement = { name, args, position };
    if (text.startsWith('</')) {
      const closed = open.pop();
      if (closed?.tag.name.toLowerCase() !== name.toLowerCase())
        throw fault(`</${name}> closes no such section`, position);
      current = closed.outer;
      attach(closed.tag, current);
    } else if (text.startsWith('<')) {
      if (open.length >= MAX_NESTING) throw fault(`sections nest at most ${MAX_NESTING} deep`, position);
      const tag = sectionOf(statement);
      open.push({ tag, outer: current });
      current = tag;
    } else if (isNamed(statement, /^include(?:optional)?$/)) {
      include(current, statement, reading);
    } else {
      if (isNamed(statement, /^serverroot$/)) reading.roots = args;
      if (isNamed(statement, /^define$/) && args.length === 2) reading.definitions.set(args[0], args[1]);
      current.statements.push(statement);
    }
  }
  const unclosed = open.pop()?.tag;
  if (unclosed) throw fault(`<${unclosed.name}> is never closed`, unclosed.position);
}

/** A module is taken to be loaded. Under any other condition, only what closes counts. */
function attach(section: Section, outer: Section): void {
  const isLimit = isNamed(section, /^limit(?:except)?$/);
  if (!isLimit && !isNamed(section, CONDITIONS)) {
    outer.sections.push(section);
    return;
  }
  const namesGet = section.args.some((method) => /^get$/i.test(method));
  if (isLimit && namesGet !== isNamed(section, /^limit$/)) return;
  const holds = isLimit || (isNamed(section, /^if(?:module|version)$/) && !section.args.at(0)?.startsWith('!'));
  const { statements, sections, doubts } = holds ? section : onlyClosing(section);
  outer.statements.push(...statements);
  outer.sections.push(...sections);
  outer.doubts.push(...doubts);
}

function onlyClosing(section: Section): Section {
  const closes = (statement: Statement): boolean => {
    const text = statement.args.join(' ').toLowerCase();
    if (isNamed(statement, /^options$/)) return text === '-indexes';
    return isNamed(statement, /^(?:require|order|deny|allow|auth.*|rewriterule|redirect.*)$/) && text !== 'all granted';
  };
  return { ...section, statements: section.statements.filter(closes), sections: section.sections.map(onlyClosing) };
}

function include(into: Section, statement: Statement, reading: Reading): void {
  const files = reading.roots.map((root) => filesMatching(resolve(root, statement.args.at(0) ?? ''))).find(Boolean);
  if (!files && isNamed(statement, /^include$/))
    into.doubts.push({ statement, reason: 'that file was not found, and may hold access rules' });
  for (const file of (files ?? []).flatMap((path) =>
    tryStat(path)?.isDirectory() ? (filesMatching(`${path}/*`) ?? []) : [path],
  )) {
    if (reading.chain.includes(file)) throw fault(`${file} includes itself`, statement.position);
    if (++reading.fileCount > MAX_INCLUDED_FILES)
      throw fault(`includes are limited to ${MAX_INCLUDED_FILES} files`, statement.position);
    reading.chain.push(file);
    readInto(into, file, readInput(file), reading);
    reading.chain.pop();
  }
}

function wordsOf(text: string): string[] {
  return [...text.matchAll(/(["'])((?:\\.|(?!\1)[^\\])*)\1|\S+/g)].map(([whole, mark, quoted]) =>
    mark ? quoted.replaceAll(`\\${mark}`, mark) : whole,
  );
}
