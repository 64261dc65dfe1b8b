// Parses an Apache configuration into the tree of sections.ts. Like Apache, it goes line by line, reads includes where
// they stand, and decides conditions by what it has read so far. Conditional sections and <Limit> do not appear in the
// tree; they become fields of the directives inside them.
import { dirname, resolve } from 'node:path';
import { filesMatching, MAX_INCLUDED_FILES } from '../../../../config/nginx/includes';
import { canRead, tryStat } from '../../../../platform/disk/tracked';
import { appError, isAppError } from '../../../../platform/errors';
import { hasWildcard } from '../../../../platform/text/matching/glob';
import { readInput } from '../../input';
import { Notes, wholeFile } from '../notes';
import { refusePlaceholders } from '../placeholders';
import { CONDITIONAL_SECTIONS, decideCondition, moduleName, type Definitions } from './conditions';
import { findKnownDirective } from './known-directives';
import { isCertain, isNamed, emptySection, type Condition, type Directive, type Section } from './sections';
import { undefinedVariablesIn, expandVariables } from './variables';

const MAX_NESTING = 64;

/** Matches the key of an <IfModule> for a module that any server which lists directories is taken to have. */
const USUAL_MODULES = /^module (autoindex|dir|alias|mime)$/;

/** The section that the next line belongs to, and what the enclosing conditional and <Limit> sections say about it. */
interface Context {
  section: Section;
  conditions: Condition[];
  isForOtherMethods?: boolean;
  /** Whether lines are ignored, because they are under a condition that does not hold or in the body of a <Macro>. */
  isSkipped?: boolean;
}

/** The state that is shared by a file and all the files that it includes. */
interface ParserState {
  definitions: Definitions;
  notes: Notes;
  /** Whether this is an .htaccess file, which can neither include nor define anything. */
  isAccessFile: boolean;
  /** The directories in which a relative include is looked for, in order. */
  roots: string[];
  /** The included files that are being read at the moment, for detecting a cycle. */
  includeStack: string[];
  fileCount: number;
}

export const noDefinitions = (): Definitions => ({ modules: new Map(), defined: new Map(), variables: new Map() });

/** Returns the directories that are likely to be the ServerRoot, for use until a line says which it is. */
export function likelyServerRoots(file: string): string[] {
  const directory = dirname(resolve(file));
  return [directory, dirname(directory)];
}

/**
 * Parses `source`, the text of `file`. The modules that it loads and the names that it defines are added to
 * `definitions`.
 */
export function parseApache(
  file: string,
  source: string,
  { definitions = noDefinitions(), notes = new Notes(), isAccessFile = false } = {},
): Section {
  const section = emptySection(wholeFile(file));
  const state = { definitions, notes, isAccessFile, roots: likelyServerRoots(file), includeStack: [], fileCount: 0 };
  readInto({ section, conditions: [] }, file, source, state);
  return section;
}

/** Parses one file, and adds its directives and sections to the section of `top`. */
function readInto(top: Context, file: string, source: string, state: ParserState): void {
  const open: { tag: Directive; outer: Context }[] = [];
  let context = top;
  const lines = source.split('\n');
  for (let index = 0; index < lines.length; index++) {
    const position = { file, line: index + 1, column: lines[index].search(/\S|$/) + 1 };
    let text = lines[index].trim();
    while (text.endsWith('\\') && index + 1 < lines.length) text = text.slice(0, -1) + lines[++index].trimEnd();
    if (text === '' || text.startsWith('#')) continue;
    text = expandVariables(text, state.definitions.variables).trim();

    const [name = '', ...args] = splitWords(text.startsWith('<') ? text.replace(/^<\/?|>[^>]*$/g, '') : text);
    const { conditions, isForOtherMethods } = context;
    const directive = { name, args, position, conditions, isForOtherMethods, problem: undefinedVariablesIn(text) };
    if (text.startsWith('</')) {
      const closed = open.pop();
      if (closed?.tag.name.toLowerCase() !== name.toLowerCase())
        throw appError(`</${name}> closes no such section`, position);
      context = closed.outer;
    } else if (text.startsWith('<')) {
      if (open.length >= MAX_NESTING) throw appError(`sections nest at most ${MAX_NESTING} deep`, position);
      open.push({ tag: directive, outer: context });
      if (!context.isSkipped) context = enterSection(directive, context, state);
    } else if (!context.isSkipped && text !== '') {
      addDirective(directive, context, state);
    }
  }
  const unclosed = open.pop()?.tag;
  if (unclosed) throw appError(`<${unclosed.name}> is never closed`, unclosed.position);
}

/** Handles the opening tag of a section, and returns the context for the lines inside it. */
function enterSection(tag: Directive, context: Context, { definitions, notes }: ParserState): Context {
  if (tag.problem) notes.dropped(tag, tag.problem.reason);
  if (isNamed(tag, /^macro$/)) return { ...context, isSkipped: true };
  if (isNamed(tag, CONDITIONAL_SECTIONS)) {
    const holds = decideCondition(tag, definitions);
    if (typeof holds === 'boolean') return { ...context, isSkipped: !holds };
    return { ...context, conditions: [...context.conditions, holds] };
  }
  if (isNamed(tag, /^limit(?:except)?$/) && tag.args.every((method) => /^[A-Z_-]+$/.test(method))) {
    // To Apache, HEAD is another name for GET.
    const coversGet = tag.args.some((method) => /^(?:GET|HEAD)$/.test(method)) === isNamed(tag, /^limit$/);
    return { ...context, isForOtherMethods: context.isForOtherMethods === true || !coversGet };
  }
  const section = emptySection(tag, context.conditions);
  context.section.sections.push(section);
  return { ...context, section };
}

/** Adds a directive to its section, and carries it out if it affects parsing, as Include, Define and LoadModule do. */
function addDirective(written: Directive, context: Context, state: ParserState): void {
  const directive = withoutUsualConditions(written, state.notes);
  context.section.statements.push(directive);
  if (directive.problem && findKnownDirective(directive)?.effect === 'translated')
    state.notes.dropped(directive, directive.problem.reason);
  if (state.isAccessFile) return;

  const { modules, defined, variables } = state.definitions;
  const [name = '', value] = [directive.args.at(0), directive.args.at(1)];
  if (isNamed(directive, /^include(?:optional)?$/) && !directive.problem) readInclude(directive, context, state);
  if (isNamed(directive, /^serverroot$/)) state.roots = tryStat(name) ? [name] : [name, ...state.roots];
  if (isNamed(directive, /^loadmodule$/) && !modules.get(moduleName(name)))
    modules.set(moduleName(name), isCertain(directive));
  if (isNamed(directive, /^(?:un)?define$/)) {
    defined.delete(name);
    if (value !== undefined || isNamed(directive, /^undefine$/)) variables.delete(name);
    if (isCertain(directive)) defined.set(name, isNamed(directive, /^define$/));
    if (isCertain(directive) && value !== undefined) variables.set(name, value);
  }
}

/**
 * Takes an <IfModule> for one of `USUAL_MODULES` to hold, but only for a directive that belongs to that same module.
 */
function withoutUsualConditions(directive: Directive, notes: Notes): Directive {
  const module = isNamed(directive, /^options$/) ? 'autoindex' : findKnownDirective(directive)?.module;
  const usual = directive.conditions.filter(
    ({ key, answer }) => answer && module && USUAL_MODULES.exec(key)?.[1] === module,
  );
  for (const { from } of usual) notes.guessed(from, 'this module is taken to be loaded');
  return { ...directive, conditions: directive.conditions.filter((condition) => !usual.includes(condition)) };
}

/**
 * Reads the files of an Include or IncludeOptional. A file that cannot be read may hold access rules, so it marks the
 * directive with a problem, which closes the scopes that it applies to.
 */
function readInclude(directive: Directive, context: Context, state: ParserState): void {
  const fail = (reason: string): void => {
    directive.problem = {
      reason: `${reason}, and may hold access rules`,
      decision: 'Run migrate where it can be read, or delete the line if it holds none.',
    };
    state.notes.dropped(directive, reason);
  };
  const readPath = (path: string): void => {
    if (state.includeStack.includes(path)) throw appError(`${path} includes itself`, directive.position);
    if (++state.fileCount > MAX_INCLUDED_FILES)
      throw appError(`includes are limited to ${MAX_INCLUDED_FILES} files`, directive.position);
    if (tryStat(path)?.isDirectory()) {
      // Apache reads a directory with everything below it, hidden files included.
      if (!canRead(`${path}/`, 'list')) fail(`${path} cannot be read`);
      for (const inner of ['.*', '*'].flatMap((glob) => filesMatching(`${path}/${glob}`) ?? [])) readPath(inner);
      return;
    }
    const source = tryReadInput(path);
    if (source === undefined) fail(`${path} cannot be read`);
    refusePlaceholders(path, source ?? '', (found) => found.startsWith('$'));
    state.includeStack.push(path);
    readInto(context, path, source ?? '', state);
    state.includeStack.pop();
  };

  const patterns = state.roots.map((root) => resolve(root, directive.args.at(0) ?? ''));
  const pattern = patterns.find((candidate) => filesMatching(candidate)?.length);
  const unreadable = (pattern ? [pattern] : patterns).flatMap(unreadableDirectoriesOf).at(0);
  if (unreadable !== undefined) fail(`${unreadable} cannot be read`);
  else if (pattern !== undefined) filesMatching(pattern)?.forEach(readPath);
  else if (isNamed(directive, /^include$/) && !patterns.some(filesMatching)) fail('that file was not found');
  else if (!patterns.some(filesMatching))
    state.notes.guessed(directive, 'this was not found, and is taken to be missing for Apache too');
}

/**
 * Returns the directories on the way to a file that exist but cannot be read, so that the file only seems to be
 * missing.
 */
function unreadableDirectoriesOf(pattern: string): string[] {
  const parent = dirname(pattern);
  if (parent === pattern) return [];
  const isUnreadable = (path: string): boolean =>
    tryStat(path)?.isDirectory() === true &&
    (hasWildcard(pattern.slice(parent.length)) ? !canRead(`${path}/`, 'list') : !tryStat(`${path}/.`));
  return [...unreadableDirectoriesOf(parent), ...(filesMatching(parent) ?? []).filter(isUnreadable)];
}

/** Returns the text of a file, or undefined if it cannot be read, which the caller reports. */
function tryReadInput(path: string): string | undefined {
  try {
    return readInput(path);
  } catch (error) {
    if (!isAppError(error)) throw error;
    return undefined;
  }
}

/** Splits a line into its words, removing quotes and escapes as Apache does. */
function splitWords(text: string): string[] {
  // mod_rewrite splits its lines itself: a backslash protects a space, and is never removed.
  if (/^rewrite(?:rule|cond)\s/i.test(text))
    return [...text.matchAll(/(["'])(.*?)\1|(?:\\\s|\S)+/g)].map(([whole, mark, quoted]) => (mark ? quoted : whole));
  return [...text.matchAll(/(["'])((?:\\.|(?!\1)[^\\])*)\1|\S+/g)].map(([whole, mark, quoted]) =>
    (mark ? quoted : whole).replace(/\\(.)/g, (pair, next: string) => (next === '\\' || next === mark ? next : pair)),
  );
}
