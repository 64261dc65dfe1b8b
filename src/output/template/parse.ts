import { appError, isAppError, messageOf, type Position } from '../../platform/errors';
import { directoryOf } from '../../platform/text/parsing/paths';
import { formatSize } from '../../platform/text/formatting/size';
import { layoutTrimmer, TRIM_LAYOUT, type Lead } from './layout';
import { minifyStyle } from './minify';
import { findAttribute, type Attribute, type SectionNode, type TemplateNode } from './tree';

export const MAX_TEMPLATE_SIZE = 10 * 2 ** 20;
const MAX_TAGS = 20000;
/** Both recurse, and before njs 0.9.2 the stack has room for only about a hundred such calls. */
const MAX_NESTING = 20;
const MAX_INCLUDE_DEPTH = 10;

/** Returns the text of a template file, or throws. */
export type ReadTemplate = (path: string) => string;

interface Tag {
  role: 'variable' | 'open' | 'close';
  name: string;
  attributes: Attribute[];
  /** Of all that follows `<!--`. */
  length: number;
}

interface Progress {
  read: ReadTemplate;
  size: number;
  tags: number;
  /** The files being read, outermost first. */
  files: string[];
}

export function parseTemplate(path: string, read: ReadTemplate): TemplateNode[] {
  return parseFile(path, { read, size: 0, tags: 0, files: [] }, { file: path, line: 1, column: 1 }, 0);
}

function parseFile(file: string, progress: Progress, wantedAt: Position, depth: number): TemplateNode[] {
  const source = readSource(file, progress, wantedAt);
  const top: TemplateNode[] = [];
  const open: SectionNode[] = [];
  const current = (): TemplateNode[] => (open.length > 0 ? open[open.length - 1].children : top);
  const pieces = source.split('<!--');
  const position = { file, line: 1, column: 1 };
  const trim = source.startsWith(`<!--[${TRIM_LAYOUT}]-->`) ? layoutTrimmer() : undefined;

  progress.files.push(file);
  pieces.forEach((piece, index) => {
    const written = index === 0 ? piece : `<!--${piece}`;
    const tag = index === 0 ? undefined : readTag(piece);
    if (index > 0 && ++progress.tags > MAX_TAGS)
      throw appError(`a template is limited to ${MAX_TAGS} tags and comments`, position);
    let lead: Lead = tag ? 'structure' : 'nothing';
    if (tag && !(trim && index === 1)) {
      const at = { file, line: position.line, column: position.column };
      if (tag.role === 'close') {
        closeSection(open, tag, at);
      } else if (tag.role === 'open') {
        if (depth + open.length >= MAX_NESTING) throw appError(`sections nest at most ${MAX_NESTING} deep`, at);
        const section: SectionNode = {
          kind: 'section',
          name: tag.name,
          attributes: tag.attributes,
          position: at,
          children: [],
        };
        current().push(section);
        open.push(section);
      } else if (tag.name === 'Include' && tag.attributes.length > 0) {
        const path = includedPath(tag, at);
        if (findAttribute(tag, 'Minify'))
          current().push({ kind: 'text', text: minifyStyle(readSource(path, progress, at)) });
        else for (const node of parseFile(path, progress, at, depth + open.length)) current().push(node);
      } else if (tag.name === 'Defer' && findAttribute(tag, 'File')) {
        current().push({
          kind: 'variable',
          name: tag.name,
          attributes: [],
          position: at,
          place: [],
          part: includedPath(tag, at),
        });
        lead = 'content';
      } else {
        current().push({ kind: 'variable', name: tag.name, attributes: tag.attributes, position: at, place: [] });
        lead = 'content';
      }
    }
    const rest = tag ? piece.slice(tag.length) : written;
    const text = trim ? trim(lead, rest) : rest;
    if (text !== '') current().push({ kind: 'text', text });
    advance(position, written);
  });
  progress.files.pop();

  const unclosed = open.pop();
  if (unclosed) throw appError(`section "${unclosed.name}" is never closed`, unclosed.position);
  return top;
}

function readSource(file: string, progress: Progress, wantedAt: Position): string {
  if (progress.files.includes(file))
    throw appError(`include cycle: ${[...progress.files, file].join(' > ')}`, wantedAt);
  if (progress.files.length > MAX_INCLUDE_DEPTH)
    throw appError(`includes nest at most ${MAX_INCLUDE_DEPTH} deep`, wantedAt);
  let source: string;
  try {
    source = progress.read(file);
  } catch (error) {
    throw isAppError(error) ? error : appError(`cannot read the template ${file}: ${messageOf(error)}`, wantedAt);
  }
  progress.size += source.length;
  if (progress.size <= MAX_TEMPLATE_SIZE) return source;
  throw appError(`a template with its includes is limited to ${formatSize(MAX_TEMPLATE_SIZE)}`, wantedAt);
}

/** Reads what follows `<!--`. Anything that is no tag is an ordinary comment. */
function readTag(piece: string): Tag | undefined {
  const bracket = '[{<'.indexOf(piece.charAt(0) || ' ');
  const end = bracket < 0 ? -1 : piece.indexOf('-->');
  if (end < 0 || piece[end - 1] !== ']}>'[bracket]) return undefined;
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

function closeSection(open: SectionNode[], tag: Tag, at: Position): void {
  const section = open.pop();
  if (!section) throw appError(`section "${tag.name}" is closed here but was never opened`, at);
  if (section.name === tag.name) return;
  throw appError(
    `expected the end of section "${section.name}" (line ${section.position?.line ?? 0}), not of "${tag.name}"`,
    at,
  );
}

function includedPath(tag: Tag, at: Position): string {
  const file = findAttribute(tag, 'File')?.argument;
  if (!file || tag.attributes.length > (tag.name === 'Include' && findAttribute(tag, 'Minify') ? 2 : 1))
    throw appError(`${tag.name === 'Include' ? 'an include' : 'a part'} is written <!--[${tag.name}?File=NAME]-->`, at);
  // "." is dropped so that a file which includes "./itself" is seen to be a cycle.
  const path = file.startsWith('/') ? file : directoryOf(at.file) + file;
  return path
    .split('/')
    .filter((segment) => segment !== '.')
    .join('/');
}

function advance(position: Position, text: string): void {
  const lines = text.split('\n');
  position.line += lines.length - 1;
  position.column = (lines.length > 1 ? 1 : position.column) + lines[lines.length - 1].length;
}
