// Reads an Apache configuration as Apache does: line by line, with includes in place and conditions decided.
import { dirname, resolve } from 'node:path';
import { filesMatching, MAX_INCLUDED_FILES } from '../../../../config/nginx/includes';
import { canRead, tryStat } from '../../../../platform/disk/tracked';
import { appError, isAppError } from '../../../../platform/errors';
import { hasWildcard } from '../../../../platform/text/matching/glob';
import { readInput } from '../../input';
import { Notes, wholeFile } from '../notes';
import { refusePlaceholders } from '../placeholders';
import { CONDITIONS, decide, moduleName, type Facts } from './conditions';
import { lookUp } from './directives';
import { isCertain, isNamed, sectionOf, type Condition, type Directive, type Section } from './sections';
import { undefinedIn, withValues } from './variables';

const MAX_NESTING = 64;

/** A server that lists directories is taken to have these modules, as far as their own directives go. */
const USUAL_MODULES = /^module (autoindex|dir|alias|mime)$/;

/** Where the next line goes. */
interface Place {
  section: Section;
  conditions: Condition[];
  isForOtherMethods?: boolean;
  /** It is under a condition that does not hold, or in the body of a <Macro>. */
  isSkipped?: boolean;
}

interface Reading {
  facts: Facts;
  notes: Notes;
  /** An .htaccess file can neither include nor define anything. */
  isAccessFile: boolean;
  /** Where relative includes may start. */
  roots: string[];
  chain: string[];
  fileCount: number;
}

export const noFacts = (): Facts => ({ modules: new Map(), defined: new Map(), variables: new Map() });

/** Where the ServerRoot is likely to be, until a line says so. */
export function rootsOf(file: string): string[] {
  const directory = dirname(resolve(file));
  return [directory, dirname(directory)];
}

/** `facts` grows by the modules and definitions that the file brings. */
export function parseApache(
  file: string,
  source: string,
  { facts = noFacts(), notes = new Notes(), isAccessFile = false } = {},
): Section {
  const section = sectionOf(wholeFile(file));
  const reading = { facts, notes, isAccessFile, roots: rootsOf(file), chain: [], fileCount: 0 };
  readInto({ section, conditions: [] }, file, source, reading);
  return section;
}

function readInto(top: Place, file: string, source: string, reading: Reading): void {
  const open: { tag: Directive; outer: Place }[] = [];
  let place = top;
  const lines = source.split('\n');
  for (let index = 0; index < lines.length; index++) {
    const position = { file, line: index + 1, column: lines[index].search(/\S|$/) + 1 };
    let text = lines[index].trim();
    while (text.endsWith('\\') && index + 1 < lines.length) text = text.slice(0, -1) + lines[++index].trimEnd();
    if (text === '' || text.startsWith('#')) continue;
    text = withValues(text, reading.facts.variables).trim();

    const [name = '', ...args] = wordsOf(text.startsWith('<') ? text.replace(/^<\/?|>[^>]*$/g, '') : text);
    const { conditions, isForOtherMethods } = place;
    const directive = { name, args, position, conditions, isForOtherMethods, problem: undefinedIn(text) };
    if (text.startsWith('</')) {
      const closed = open.pop();
      if (closed?.tag.name.toLowerCase() !== name.toLowerCase())
        throw appError(`</${name}> closes no such section`, position);
      place = closed.outer;
    } else if (text.startsWith('<')) {
      if (open.length >= MAX_NESTING) throw appError(`sections nest at most ${MAX_NESTING} deep`, position);
      open.push({ tag: directive, outer: place });
      if (!place.isSkipped) place = enter(directive, place, reading);
    } else if (!place.isSkipped && text !== '') {
      take(directive, place, reading);
    }
  }
  const unclosed = open.pop()?.tag;
  if (unclosed) throw appError(`<${unclosed.name}> is never closed`, unclosed.position);
}

function enter(tag: Directive, place: Place, { facts, notes }: Reading): Place {
  if (tag.problem) notes.dropped(tag, tag.problem.reason);
  if (isNamed(tag, /^macro$/)) return { ...place, isSkipped: true };
  if (isNamed(tag, CONDITIONS)) {
    const holds = decide(tag, facts);
    if (typeof holds === 'boolean') return { ...place, isSkipped: !holds };
    return { ...place, conditions: [...place.conditions, holds] };
  }
  if (isNamed(tag, /^limit(?:except)?$/) && tag.args.every((method) => /^[A-Z_-]+$/.test(method))) {
    // To Apache, HEAD is another name for GET.
    const coversGet = tag.args.some((method) => /^(?:GET|HEAD)$/.test(method)) === isNamed(tag, /^limit$/);
    return { ...place, isForOtherMethods: place.isForOtherMethods === true || !coversGet };
  }
  const section = sectionOf(tag, place.conditions);
  place.section.sections.push(section);
  return { ...place, section };
}

function take(written: Directive, place: Place, reading: Reading): void {
  const directive = withoutUsualConditions(written, reading.notes);
  place.section.statements.push(directive);
  if (directive.problem && lookUp(directive)?.effect === 'translated')
    reading.notes.dropped(directive, directive.problem.reason);
  if (reading.isAccessFile) return;

  const { modules, defined, variables } = reading.facts;
  const [name = '', value] = [directive.args.at(0), directive.args.at(1)];
  if (isNamed(directive, /^include(?:optional)?$/) && !directive.problem) include(directive, place, reading);
  if (isNamed(directive, /^serverroot$/)) reading.roots = tryStat(name) ? [name] : [name, ...reading.roots];
  if (isNamed(directive, /^loadmodule$/) && !modules.get(moduleName(name)))
    modules.set(moduleName(name), isCertain(directive));
  if (isNamed(directive, /^(?:un)?define$/)) {
    defined.delete(name);
    if (value !== undefined || isNamed(directive, /^undefine$/)) variables.delete(name);
    if (isCertain(directive)) defined.set(name, isNamed(directive, /^define$/));
    if (isCertain(directive) && value !== undefined) variables.set(name, value);
  }
}

function withoutUsualConditions(directive: Directive, notes: Notes): Directive {
  const module = isNamed(directive, /^options$/) ? 'autoindex' : lookUp(directive)?.module;
  const usual = directive.conditions.filter(
    ({ key, answer }) => answer && module && USUAL_MODULES.exec(key)?.[1] === module,
  );
  for (const { from } of usual) notes.guessed(from, 'this module is taken to be loaded');
  return { ...directive, conditions: directive.conditions.filter((condition) => !usual.includes(condition)) };
}

function include(directive: Directive, place: Place, reading: Reading): void {
  const fail = (reason: string): void => {
    directive.problem = {
      reason: `${reason}, and may hold access rules`,
      decision: 'Run migrate where it can be read, or delete the line if it holds none.',
    };
    reading.notes.dropped(directive, reason);
  };
  const readPath = (path: string): void => {
    if (reading.chain.includes(path)) throw appError(`${path} includes itself`, directive.position);
    if (++reading.fileCount > MAX_INCLUDED_FILES)
      throw appError(`includes are limited to ${MAX_INCLUDED_FILES} files`, directive.position);
    if (tryStat(path)?.isDirectory()) {
      // Apache reads a directory with everything below it, hidden files included.
      if (!canRead(`${path}/`, 'list')) fail(`${path} cannot be read`);
      for (const inner of ['.*', '*'].flatMap((glob) => filesMatching(`${path}/${glob}`) ?? [])) readPath(inner);
      return;
    }
    const source = sourceOf(path);
    if (source === undefined) fail(`${path} cannot be read`);
    refusePlaceholders(path, source ?? '', (found) => found.startsWith('$'));
    reading.chain.push(path);
    readInto(place, path, source ?? '', reading);
    reading.chain.pop();
  };

  const patterns = reading.roots.map((root) => resolve(root, directive.args.at(0) ?? ''));
  const pattern = patterns.find((candidate) => filesMatching(candidate)?.length);
  const locked = (pattern ? [pattern] : patterns).flatMap(lockedDirectoriesOf).at(0);
  if (locked !== undefined) fail(`${locked} cannot be read`);
  else if (pattern !== undefined) filesMatching(pattern)?.forEach(readPath);
  else if (isNamed(directive, /^include$/) && !patterns.some(filesMatching)) fail('that file was not found');
  else if (!patterns.some(filesMatching))
    reading.notes.guessed(directive, 'this was not found, and is taken to be missing for Apache too');
}

/** The directories on the way to a file that exist but cannot be looked into, so that the file only seems to be missing. */
function lockedDirectoriesOf(pattern: string): string[] {
  const parent = dirname(pattern);
  if (parent === pattern) return [];
  const isLocked = (path: string): boolean =>
    tryStat(path)?.isDirectory() === true &&
    (hasWildcard(pattern.slice(parent.length)) ? !canRead(`${path}/`, 'list') : !tryStat(`${path}/.`));
  return [...lockedDirectoriesOf(parent), ...(filesMatching(parent) ?? []).filter(isLocked)];
}

function sourceOf(path: string): string | undefined {
  try {
    return readInput(path);
  } catch (error) {
    if (!isAppError(error)) throw error;
    return undefined;
  }
}

function wordsOf(text: string): string[] {
  // mod_rewrite splits its lines itself: a backslash protects a space, and is never removed.
  if (/^rewrite(?:rule|cond)\s/i.test(text))
    return [...text.matchAll(/(["'])(.*?)\1|(?:\\\s|\S)+/g)].map(([whole, mark, quoted]) => (mark ? quoted : whole));
  return [...text.matchAll(/(["'])((?:\\.|(?!\1)[^\\])*)\1|\S+/g)].map(([whole, mark, quoted]) =>
    (mark ? quoted : whole).replace(/\\(.)/g, (pair, next: string) => (next === '\\' || next === mark ? next : pair)),
  );
}
