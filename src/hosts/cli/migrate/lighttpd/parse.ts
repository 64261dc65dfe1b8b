// The syntax of lighttpd's configuration. Like lighttpd, this turns nested conditions into one list of blocks, in
// which the last block that holds for a request, and sets an option, decides that option.
import { dirname } from 'node:path';
import { MAX_INCLUDED_FILES } from '../../../../config/nginx/includes';
import { appError, type Position } from '../../../../platform/errors';
import { readInput } from '../../input';
import type { Block } from './blocks';
import { negated, testOf, type Test } from './conditions';
import { readInclude, readIncludeShell, tokenize, type Token } from './tokens';
import { isSame, isUnknown, optionOf, sum, type Item, type Option, type Value } from './values';

const MAX_NESTING = 64;
const MAX_CONDITIONS = 2000;

const OLD_NAMES = { 'server.dir-listing': 'dir-listing.activate', 'server.indexfiles': 'index-file.names' };

/** A block as it is written. */
interface Section {
  /** lighttpd merges sections with the same key into the first of them. */
  key: string;
  /** Absent at the top, and in a bare `else`. */
  test?: Test;
  parent?: Section;
  /** The branch that this one is the `else` of. */
  previous?: Section;
  options: Map<string, Option>;
}

/** The first block is the global one. An include that was not read stays as an option with an unknown value. */
export function parseLighttpd(path: string): Block[] {
  return new Parser(path).read().map((section) => ({ tests: testsOf(section), options: withNewNames(section) }));
}

function testsOf({ test, parent, previous }: Section): Test[] {
  const tests = test ? [test] : [];
  for (let branch = previous; branch?.test; branch = branch.previous) tests.push(negated(branch.test));
  return [...(parent ? testsOf(parent) : []), ...tests];
}

function withNewNames({ options }: Section): Map<string, Option> {
  for (const [oldName, name] of Object.entries(OLD_NAMES)) {
    const [old, other] = [options.get(oldName), options.get(name)];
    if (!old) continue;
    const agrees = !other || isSame(other.value, old.value);
    options.delete(oldName);
    options.set(name, agrees ? old : { ...old, value: { unknown: `${name} says otherwise in the same block` } });
  }
  return new Map([...options].filter(([name]) => !name.startsWith('var.')));
}

class Parser {
  /** The next token is the last one, so that an include can add its own. */
  private readonly tokens: Token[];
  private readonly top: Section = { key: '', options: new Map() };
  private readonly sections = new Map([['', this.top]]);
  private position: Position;
  private fileCount = 0;

  constructor(private readonly path: string) {
    this.tokens = tokenize(path, readInput(path)).reverse();
    this.position = { file: path, line: 1, column: 1 };
  }

  read(): Section[] {
    while (this.tokens.length > 0) this.statement(this.top, 0);
    return [...this.sections.values()];
  }

  private sees(...words: string[]): boolean {
    const token = this.tokens.at(-1);
    return token !== undefined && !token.isString && words.includes(token.text);
  }

  private accept(...words: string[]): boolean {
    if (!this.sees(...words)) return false;
    this.next();
    return true;
  }

  private expect(word: string): void {
    if (!this.accept(word)) throw appError(`expected "${word}"`, this.next().position);
  }

  private next(): Token {
    const token = this.tokens.pop();
    if (!token) throw appError('the file ends in the middle of this statement', this.position);
    this.position = token.position;
    return token;
  }

  private statement(section: Section, depth: number): void {
    if (this.accept('global')) this.body(this.top, depth);
    else if (this.accept('if') || this.sees('$')) this.branches(section, depth);
    else if (this.sees('include', 'include_shell')) this.include(section);
    else this.assignment(section);
  }

  private body(section: Section, depth: number): void {
    this.expect('{');
    const opening = this.position;
    if (depth >= MAX_NESTING) throw appError(`blocks nest at most ${MAX_NESTING} deep`, opening);
    while (!this.accept('}')) {
      if (this.tokens.length === 0) throw appError('this block is never closed', opening);
      this.statement(section, depth + 1);
    }
  }

  private branches(parent: Section, depth: number): void {
    let previous: Section | undefined;
    do {
      this.accept('if');
      const test = previous && this.sees('{') ? undefined : this.condition(parent);
      const identity = test ?? (previous?.test && negated(previous.test));
      if (!identity) throw appError('no branch can follow a bare "else"', this.position);
      const key = `${parent.key}\n${identity.isNegated ? 'not' : ''} ${identity.key}`;
      const section = this.sections.get(key) ?? { key, test, parent, options: new Map<string, Option>() };
      this.sections.set(key, section);
      if (this.sections.size > MAX_CONDITIONS)
        throw appError(`conditions are limited to ${MAX_CONDITIONS}`, this.position);
      if (previous) this.chain(previous, section);
      // lighttpd names a bare "else" only after reading it, so equal conditions inside two of them are merged too.
      if (!test) section.key = `${parent.key}\nelse`;
      this.body(section, depth);
      section.key = key;
      previous = section;
    } while (this.accept('else', 'elseif', 'elsif', 'elif'));
  }

  private chain(previous: Section, section: Section): void {
    const order = [...this.sections.values()];
    if (order.indexOf(previous) >= order.indexOf(section))
      throw appError('lighttpd refuses this "else", as its condition was used before', this.position);
    section.previous = previous;
  }

  private condition(section: Section): Test {
    this.expect('$');
    const { position } = this;
    const table = this.next().text;
    this.expect('[');
    const field = this.next().text;
    this.expect(']');
    const operator = this.next().text;
    if (!/^(?:[=!][=~]|=[$^])$/.test(operator)) throw appError('expected an operator, such as "=="', this.position);
    return testOf(optionOf(`$${table}["${field}"] ${operator}`, this.expression(section, 0), position));
  }

  private include(section: Section): void {
    const { text: name, position } = this.next();
    const target = this.expression(section, 0);
    if (Array.isArray(target)) throw appError(`${name} takes a text`, position);
    const read = name === 'include' ? readInclude : readIncludeShell;
    const included = isUnknown(target) ? target : read(target, dirname(this.path));
    if ('unknown' in included) {
      const option = { ...optionOf(name, target, position), value: included };
      section.options.set(`${name} ${position.file}:${position.line}`, option);
      return;
    }
    for (const { path, text } of included.files.toReversed()) {
      if (++this.fileCount > MAX_INCLUDED_FILES)
        throw appError(`includes are limited to ${MAX_INCLUDED_FILES} files; does one include itself?`, position);
      for (const token of tokenize(path, text).reverse()) this.tokens.push(token);
    }
  }

  private assignment(section: Section): void {
    const { text, position } = this.next();
    const isAppended = this.accept('+=');
    if (!isAppended && !this.accept('=', ':=')) throw appError(`expected "=" after ${text}`, position);
    const name = fullName(text);
    const value = this.expression(section, 0);
    const earlier = isAppended ? lookUp(section, name) : undefined;
    section.options.set(name, optionOf(name, earlier === undefined ? value : sum(earlier, value, position), position));
  }

  private expression(section: Section, depth: number): Value {
    let value = this.operand(section, depth);
    while (this.accept('+')) value = sum(value, this.operand(section, depth), this.position);
    return value;
  }

  private operand(section: Section, depth: number): Value {
    if (this.accept('(')) return this.list(section, depth + 1);
    const { text, isString, position } = this.next();
    if (isString || /^-?\d+$/.test(text)) return text;
    if (!/^[\w.-]+$/.test(text)) throw appError(`expected a value, not "${text}"`, position);
    return lookUp(section, fullName(text)) ?? { unknown: `the value of ${text} is not known here` };
  }

  private list(section: Section, depth: number): Value {
    if (depth > MAX_NESTING) throw appError(`values nest at most ${MAX_NESTING} deep`, this.position);
    const items: Item[] = [];
    let unknownKey: Value | undefined;
    while (!this.accept(')')) {
      if (this.accept(',')) continue;
      const first = this.expression(section, depth);
      if (!this.accept('=>')) items.push({ value: first });
      else if (typeof first === 'string') items.push({ key: first, value: this.expression(section, depth) });
      else if (isUnknown(first)) unknownKey = sum(first, this.expression(section, depth), this.position);
      else throw appError('a list cannot be a key', this.position);
    }
    return unknownKey ?? items;
  }
}

/** A name without a dot is a variable. */
function fullName(name: string): string {
  return name.includes('.') ? name : `var.${name}`;
}

function lookUp(section: Section | undefined, name: string): Value | undefined {
  return section && (section.options.get(name)?.value ?? lookUp(section.parent, name));
}
