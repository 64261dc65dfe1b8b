// Parses a template file, with the files that it includes, into a tree of text, variables and sections.
//
// Every tag is written as an HTML comment, so the parser splits the source at each `<!--` and looks at the start of
// each piece. `[Name]-->` is a variable, `{Name}-->` opens a section and `{/Name}-->` closes it (`<Name>` and `</Name>`
// mean the same). Any other piece starts with an ordinary comment and stays text. An `Include` tag is replaced by the
// nodes of its file, and a section must end in the file in which it starts. This file checks only syntax and limits;
// load.ts checks variables and attributes.
import { appError, isAppError, messageOf, type Position } from '../../platform/errors';
import { directoryOf } from '../../platform/text/parsing/paths';
import { formatSize } from '../../platform/text/formatting/size';
import { layoutTrimmer, TRIM_LAYOUT, type PrecedingTag } from './trim-layout';
import { minifyStyle } from './minify';
import { findAttribute, type Attribute, type SectionNode, type TemplateNode } from './tree';

/** This limit and the next apply to a template together with everything that it includes. */
export const MAX_TEMPLATE_SIZE = 10 * 2 ** 20;
const MAX_TAGS = 20000;
/**
 * Sections and includes are both handled by recursion, and before njs 0.9.2 the stack holds only about a hundred such
 * calls.
 */
const MAX_NESTING = 20;
const MAX_INCLUDE_DEPTH = 10;

/** Returns the text of a template file, or throws. */
export type ReadTemplate = (path: string) => string;

interface Tag {
  role: 'variable' | 'open' | 'close';
  name: string;
  attributes: Attribute[];
  /** The length of the tag without its opening `<!--`. */
  length: number;
}

/** The state that a template shares with the files it includes. `size` and `tags` are totals, for the limits. */
interface ParseState {
  read: ReadTemplate;
  size: number;
  tags: number;
  /** The files that are being parsed, outermost first. A file that would appear twice is an include cycle. */
  files: string[];
}

export function parseTemplate(path: string, read: ReadTemplate): TemplateNode[] {
  return parseFile(path, { read, size: 0, tags: 0, files: [] }, { file: path, line: 1, column: 1 }, 0);
}

/**
 * `includedAt` is the position to report if the file cannot be read. `depth` is the number of sections that are open
 * around the `Include` tag.
 */
function parseFile(file: string, state: ParseState, includedAt: Position, depth: number): TemplateNode[] {
  const source = readSource(file, state, includedAt);
  const topLevel: TemplateNode[] = [];
  const openSections: SectionNode[] = [];
  const currentChildren = (): TemplateNode[] =>
    openSections.length > 0 ? openSections[openSections.length - 1].children : topLevel;
  const pieces = source.split('<!--');
  const position = { file, line: 1, column: 1 };
  const trim = source.startsWith(`<!--[${TRIM_LAYOUT}]-->`) ? layoutTrimmer() : undefined;

  state.files.push(file);
  pieces.forEach((piece, index) => {
    const pieceSource = index === 0 ? piece : `<!--${piece}`;
    const tag = index === 0 ? undefined : readTag(piece);
    if (index > 0 && ++state.tags > MAX_TAGS)
      throw appError(`a template is limited to ${MAX_TAGS} tags and comments`, position);
    let preceding: PrecedingTag = tag ? 'structure' : 'nothing';
    // The `TrimLayout` tag at the start of a file produces no node.
    if (tag && !(trim && index === 1)) {
      const tagPosition = { file, line: position.line, column: position.column };
      if (tag.role === 'close') {
        closeSection(openSections, tag, tagPosition);
      } else if (tag.role === 'open') {
        if (depth + openSections.length >= MAX_NESTING)
          throw appError(`sections nest at most ${MAX_NESTING} deep`, tagPosition);
        const section: SectionNode = {
          kind: 'section',
          name: tag.name,
          attributes: tag.attributes,
          position: tagPosition,
          children: [],
        };
        currentChildren().push(section);
        openSections.push(section);
      } else if (tag.name === 'Include' && tag.attributes.length > 0) {
        const path = includedPath(tag, tagPosition);
        if (findAttribute(tag, 'Minify'))
          currentChildren().push({ kind: 'text', text: minifyStyle(readSource(path, state, tagPosition)) });
        else
          for (const node of parseFile(path, state, tagPosition, depth + openSections.length))
            currentChildren().push(node);
      } else if (tag.name === 'Defer' && findAttribute(tag, 'File')) {
        currentChildren().push({
          kind: 'variable',
          name: tag.name,
          attributes: [],
          position: tagPosition,
          context: [],
          part: includedPath(tag, tagPosition),
        });
        preceding = 'content';
      } else {
        currentChildren().push({
          kind: 'variable',
          name: tag.name,
          attributes: tag.attributes,
          position: tagPosition,
          context: [],
        });
        preceding = 'content';
      }
    }
    const rest = tag ? piece.slice(tag.length) : pieceSource;
    const text = trim ? trim(preceding, rest) : rest;
    if (text !== '') currentChildren().push({ kind: 'text', text });
    advancePosition(position, pieceSource);
  });
  state.files.pop();

  const unclosed = openSections.pop();
  if (unclosed) throw appError(`section "${unclosed.name}" is never closed`, unclosed.position);
  return topLevel;
}

function readSource(file: string, state: ParseState, includedAt: Position): string {
  if (state.files.includes(file)) throw appError(`include cycle: ${[...state.files, file].join(' > ')}`, includedAt);
  if (state.files.length > MAX_INCLUDE_DEPTH)
    throw appError(`includes nest at most ${MAX_INCLUDE_DEPTH} deep`, includedAt);
  let source: string;
  try {
    source = state.read(file);
  } catch (error) {
    throw isAppError(error) ? error : appError(`cannot read the template ${file}: ${messageOf(error)}`, includedAt);
  }
  state.size += source.length;
  if (state.size <= MAX_TEMPLATE_SIZE) return source;
  throw appError(`a template with its includes is limited to ${formatSize(MAX_TEMPLATE_SIZE)}`, includedAt);
}

/** Parses the tag at the start of `piece`, the text after a `<!--`. Returns undefined for an ordinary comment. */
function readTag(piece: string): Tag | undefined {
  const bracket = '[{<'.indexOf(piece.charAt(0) || ' ');
  const end = bracket < 0 ? -1 : piece.indexOf('-->');
  if (end < 0 || piece[end - 1] !== ']}>'[bracket]) return undefined;
  // The groups are the slash of a closing tag, the name, and the attributes.
  const found = /^(\/?)([A-Za-z0-9]+)(?:\?([\s\S]*))?(?![\s\S])/.exec(piece.slice(1, end - 1));
  if (!found || (bracket === 0 && found[1])) return undefined;
  return {
    role: bracket === 0 ? 'variable' : found[1] ? 'close' : 'open',
    name: found[2],
    attributes: found[3] ? found[3].split('&').filter(Boolean).map(readAttribute) : [],
    length: end + 3,
  };
}

function readAttribute(text: string): Attribute {
  const equals = text.indexOf('=');
  return equals < 0 ? { name: text } : { name: text.slice(0, equals), argument: text.slice(equals + 1) };
}

function closeSection(openSections: SectionNode[], tag: Tag, tagPosition: Position): void {
  const section = openSections.pop();
  if (!section) throw appError(`section "${tag.name}" is closed here but was never opened`, tagPosition);
  if (section.name === tag.name) return;
  throw appError(
    `expected the end of section "${section.name}" (line ${section.position?.line ?? 0}), not of "${tag.name}"`,
    tagPosition,
  );
}

/** Returns the path that an `Include` or `Defer` tag names. A relative path starts at the file that has the tag. */
function includedPath(tag: Tag, tagPosition: Position): string {
  const file = findAttribute(tag, 'File')?.argument;
  if (!file || tag.attributes.length > (tag.name === 'Include' && findAttribute(tag, 'Minify') ? 2 : 1))
    throw appError(
      `${tag.name === 'Include' ? 'an include' : 'a part'} is written <!--[${tag.name}?File=NAME]-->`,
      tagPosition,
    );
  // "." is dropped so that a file which includes "./itself" is seen to be a cycle.
  const path = file.startsWith('/') ? file : directoryOf(tagPosition.file) + file;
  return path
    .split('/')
    .filter((segment) => segment !== '.')
    .join('/');
}

/** Moves `position` past `text`, so that errors can name a line and a column. */
function advancePosition(position: Position, text: string): void {
  const lines = text.split('\n');
  position.line += lines.length - 1;
  position.column = (lines.length > 1 ? 1 : position.column) + lines[lines.length - 1].length;
}
