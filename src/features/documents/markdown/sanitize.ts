// The well-kept sanitisers need a DOM, classes or Map, or take quadratic time on the built-in engine. This one reads
// tags, and writes the allowed ones anew and properly nested. All else becomes text.
import { dictionary, lookUp } from '../../../platform/engine/arrays';
import { replaceAll } from '../../../platform/engine/strings';
import { decodeEntities } from '../../../platform/text/escaping/entities';
import type { Prose } from '../prose';
import { BLOCKS, INLINES, REPLACEMENTS, SHOWN_AS_TEXT, TABLE_PARTS, VOID } from './allowed';
import { anchorMaker } from './anchors';
import { depthAfter, depthFor, isHeading } from './nesting';
import { checkboxTag, idAttribute, imageTag, linkTag, plainAttributes, readAttributes } from './tags';

const MAX_DEPTH = 64;
/** Of "<" inside the attributes of one tag. */
const MAX_INNER_BRACKETS = 8;
const TAG = /^(\/?)([a-z][^\s/>]*)([^>"']*(?:(?:"[^"]*"|'[^']*')[^>"']*){0,64})>/i;
const SLOPPY_TAG = /^(\/?)([a-z][^\s/>]*)([^>]*)>/i;

export interface Sanitizer {
  /** Takes the HTML, split at each "<", in batches. */
  feed: (pieces: string[]) => void;
  end: () => Prose;
}

export function sanitizer(showsOutsideImages: boolean): Sanitizer {
  const allowed = dictionary<{ start: string; end: string }>();
  for (const name of [...BLOCKS, ...TABLE_PARTS, ...INLINES]) allowed[name] = { start: `<${name}>`, end: `</${name}>` };
  const anchorOf = anchorMaker();
  const output: Prose = [];
  const open: string[] = [];
  let heading: { depth: number; idAt: number; text: string[] } | undefined;
  let isFirst = true;
  /** The pieces of a comment, or of a tag, whose end has not come yet. */
  let held: string[] = [];
  let isInComment = false;

  const addText = (text: string): void => {
    if (text === '') return;
    output.push(replaceAll(text, '>', '&gt;'));
    heading?.text.push(text);
  };
  const closeTo = (depth: number): void => {
    while (open.length > depth) output.push(allowed[open.pop() ?? '']?.end ?? '');
    if (!heading || heading.depth < depth) return;
    output[heading.idAt] = ` id="${anchorOf(decodeEntities(heading.text.join('').slice(0, 1024)))}">`;
    heading = undefined;
  };
  const start = (name: string, written: string, source: string): void => {
    const depth = depthFor(open, name);
    if (depth < 0 || depth >= MAX_DEPTH) return;
    closeTo(depth);
    // Browsers supply a missing row and its group, which would then be open without our knowing.
    if ((name === 'td' || name === 'th') && open[depth - 1] !== 'tr') start('tr', 'tr', '');
    if (name === 'tr' && open[depth - 1] === 'table') start('tbody', 'tbody', '');
    const attributes =
      source === '' && written !== 'center'
        ? undefined
        : readAttributes(written === 'center' ? 'align=center' : source);
    if (name === 'img') output.push(attributes ? imageTag(attributes, open.includes('a'), showsOutsideImages) : '');
    else if (name === 'input') output.push(attributes ? checkboxTag(attributes) : '');
    else if (name === 'a' && attributes) output.push(linkTag(attributes));
    else if (isHeading(name) && !heading) {
      heading = {
        depth,
        idAt: output.push(`<${name}${attributes ? plainAttributes(attributes) : ''}`, '>') - 1,
        text: [],
      };
      if (attributes?.id) output.push(`<span${idAttribute(attributes)}></span>`);
    } else
      output.push(
        attributes ? `<${name}${plainAttributes(attributes)}${idAttribute(attributes)}>` : (allowed[name]?.start ?? ''),
      );
    if (!VOID.includes(name)) open.push(name);
  };
  const addTag = (piece: string, isEnd: boolean, written: string, source: string, length: number): void => {
    const name = allowed[written] ? written : lookUp(REPLACEMENTS, written);
    if (SHOWN_AS_TEXT.includes(written)) addText(`&lt;${replaceAll(piece.slice(0, length), '<', '&lt;')}`);
    else if (name === 'br') start(name, name, '');
    else if (name && isEnd) closeTo(depthAfter(open, name));
    else if (name) start(name, written, source);
    addText(replaceAll(piece.slice(length), '<', '&lt;'));
  };
  const addMatch = (piece: string, found: RegExpExecArray | null): void => {
    if (found) addTag(piece, found[1] === '/', found[2].toLowerCase(), found[3], found[0].length);
    else addText(`&lt;${piece}`);
  };

  const add = (piece: string): void => {
    const close = piece.indexOf('>');
    const isEnd = piece[0] === '/';
    const bare = close > 0 && close < 12 ? piece.slice(isEnd ? 1 : 0, close) : '';
    if (allowed[bare]) addTag(piece, isEnd, bare, '', close + 1);
    else if (piece.startsWith('!--')) hold(piece, true);
    else if (close > 0 && /^(?:\?|![[a-z])/i.test(piece)) addText(piece.slice(close + 1));
    else if (/^\/?[a-z]/i.test(piece)) hold(piece, false);
    else addText(`&lt;${piece}`);
  };
  const hold = (piece: string, isComment: boolean): void => {
    held.push(piece);
    isInComment = isComment;
    const end = isComment ? piece.indexOf('-->') : -1;
    const joined = isComment ? '' : held.join('<');
    const found = isComment ? null : TAG.exec(joined);
    if (end >= 0 || found) {
      held = [];
      if (found) addMatch(joined, found);
      else addText(piece.slice(end + 3));
    } else if (!isComment && (held.length > MAX_INNER_BRACKETS || !/=\s*["']/.test(held[0]))) release();
  };
  /** What was held has turned out to have no end. */
  const release = (): void => {
    const pieces = held;
    held = [];
    addMatch(pieces[0], SLOPPY_TAG.exec(pieces[0]));
    for (let at = 1; at < pieces.length; at++) {
      const piece = pieces[at];
      addMatch(piece, TAG.exec(piece) ?? SLOPPY_TAG.exec(piece));
    }
  };

  return {
    feed(pieces) {
      for (const piece of pieces) {
        if (isFirst) addText(piece);
        else if (held.length > 0) hold(piece, isInComment);
        else add(piece);
        isFirst = false;
      }
    },
    end() {
      if (held.length > 0) release();
      closeTo(0);
      return withTextsJoined(output);
    },
  };
}

function withTextsJoined(parts: Prose): Prose {
  const joined: Prose = [];
  let texts: string[] = [];
  for (const part of parts) {
    if (typeof part === 'string') {
      texts.push(part);
    } else {
      joined.push(texts.join(''), part);
      texts = [];
    }
  }
  joined.push(texts.join(''));
  return joined;
}
