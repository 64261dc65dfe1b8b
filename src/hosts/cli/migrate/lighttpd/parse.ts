// Parses lighttpd's configuration. Like lighttpd, it turns nested conditions into one list of blocks, in which the last
// block that holds for a request and sets an option decides that option.
import { dirname } from 'node:path';
import { MAX_INCLUDED_FILES } from '../../../../config/nginx/includes';
import { appError, type Position } from '../../../../platform/errors';
import { readInput } from '../../input';
import type { Block } from './blocks';
import { negated, testOf, type Test } from './conditions';
import { readInclude, readIncludeShell, tokenize, type Token } from './tokens';
import { isSame, isUnknown, optionOf, concatenate, type Item, type Option, type Value } from './values';

const MAX_NESTING = 64;
const MAX_CONDITIONS = 2000;

/** The current name for each option that lighttpd also accepts under an older one. */
const OLD_NAMES = { 'server.dir-listing': 'dir-listing.activate', 'server.indexfiles': 'index-file.names' };

/** A block as it is written, still nested in its parent and linked to the branch before it. */
interface Section {
  /**
   * Identifies the condition and those around it. lighttpd merges sections with the same key into the first of them.
   */
  key: string;
  /** The section's own condition. The global section and a bare `else` have none. */
  test?: Test;
  parent?: Section;
  /** The branch that this one is the `else` of. */
  previous?: Section;
  options: Map<string, Option>;
}

/**
 * Returns the blocks of a file and its includes, with the global block first. An include that could not be read stays
 * as an option with an unknown value, so that it closes the requests that it applies to.
 */
export function parseLighttpd(path: string): Block[] {
  return new Parser(path).read().map((section) => ({ tests: testsOf(section), options: withNewNames(section) }));
}

/** Returns all tests of a section: those of its parents, its own, and the negation of each earlier branch. */
function testsOf({ test, parent, previous }: Section): Test[] {
  const tests = test ? [test] : [];
  for (let branch = previous; branch?.test; branch = branch.previous) tests.push(negated(branch.test));
  return [...(parent ? testsOf(parent) : []), ...tests];
}

/** Returns the options of a section under their current names, and without the variables. */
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

/** A recursive-descent parser. Methods such as `statement` and `expression` each consume that part of the grammar. */
class Parser {
  /** The remaining tokens in reverse order, so that an include can push its own onto the end to be read next. */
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

  /** Whether the next token is one of these words, without consuming it. */
  private isNext(...words: string[]): boolean {
    const token = this.tokens.at(-1);
    return token !== undefined && !token.isString && words.includes(token.text);
  }

  /** Consumes the next token if it is one of these words, and returns whether it did. */
  private accept(...words: string[]): boolean {
    if (!this.isNext(...words)) return false;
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
    else if (this.accept('if') || this.isNext('$')) this.branches(section, depth);
    else if (this.isNext('include', 'include_shell')) this.include(section);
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

  /** Parses a condition with its block, and all `else` branches that follow it. */
  private branches(parent: Section, depth: number): void {
    let previous: Section | undefined;
    do {
      this.accept('if');
      const test = previous && this.isNext('{') ? undefined : this.condition(parent);
      const identity = test ?? (previous?.test && negated(previous.test));
      if (!identity) throw appError('no branch can follow a bare "else"', this.position);
      const key = `${parent.key}\n${identity.isNegated ? 'not' : ''} ${identity.key}`;
      const section = this.sections.get(key) ?? { key, test, parent, options: new Map<string, Option>() };
      this.sections.set(key, section);
      if (this.sections.size > MAX_CONDITIONS)
        throw appError(`conditions are limited to ${MAX_CONDITIONS}`, this.position);
      if (previous) this.linkElse(previous, section);
      // lighttpd names a bare "else" only after reading it, so equal conditions inside two of them are merged too.
      if (!test) section.key = `${parent.key}\nelse`;
      this.body(section, depth);
      section.key = key;
      previous = section;
    } while (this.accept('else', 'elseif', 'elsif', 'elif'));
  }

  /** Makes `section` the `else` of `previous`. lighttpd requires that it comes later in the list of blocks. */
  private linkElse(previous: Section, section: Section): void {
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
    section.options.set(
      name,
      optionOf(name, earlier === undefined ? value : concatenate(earlier, value, position), position),
    );
  }

  private expression(section: Section, depth: number): Value {
    let value = this.operand(section, depth);
    while (this.accept('+')) value = concatenate(value, this.operand(section, depth), this.position);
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
      else if (isUnknown(first)) unknownKey = concatenate(first, this.expression(section, depth), this.position);
      else throw appError('a list cannot be a key', this.position);
    }
    return unknownKey ?? items;
  }
}

/** Returns the name under which a value is stored. A name without a dot is a variable, short for `var.NAME`. */
function fullName(name: string): string {
  return name.includes('.') ? name : `var.${name}`;
}

/** Returns the value of a variable or an option, from the section itself or from the nearest one around it. */
function lookUp(section: Section | undefined, name: string): Value | undefined {
  return section && (section.options.get(name)?.value ?? lookUp(section.parent, name));
}
