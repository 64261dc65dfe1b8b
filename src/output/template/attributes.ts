import { count } from '../../config/settings/parsers';
import { lookUp } from '../../platform/engine/arrays';
import { messageOf } from '../../platform/errors';
import { characters, isAscii } from '../../platform/text/encoding/bytes';
import { COMPONENT, escapeAll, HTML, PATH } from '../../platform/text/escaping/escape';
import { BORROWED_SIZE_STYLES, SIZE_STYLES } from '../../platform/text/formatting/size';
import { didYouMean } from '../../platform/text/matching/spelling';
import { parseTimeFormat } from '../../platform/text/formatting/time';
import type { Value } from './escaping';
import { applyPrintf, MAX_WIDTH, parsePrintf } from './printf';
import { isLoop, type Attribute, type SectionNode, type VariableNode } from './tree';

/** Changes the value of every row. `columnOf` tells how far the row has got. */
export type Step = (value: Value, columnOf: (row: number) => number) => void;

/** Checks the argument, throwing if it is bad. Returns nothing if the renderer reads the attribute itself. */
type Compile = (argument: string | undefined) => Step | undefined;

const flag: Compile = (argument) => {
  if (argument !== undefined) throw new Error('it takes no value');
  return undefined;
};

function choice(argument: string | undefined, choices: readonly string[]): string {
  if (argument !== undefined && choices.includes(argument)) return argument;
  throw new Error(`expected one of: ${choices.join(', ')}`);
}

function required(argument: string | undefined): string {
  if (!argument) throw new Error('it needs a value');
  return argument;
}

const needed: Compile = (argument) => {
  required(argument);
  return undefined;
};

const VARIABLE_ATTRIBUTES: Record<string, Compile> = {
  Format(argument) {
    const printf = parsePrintf(required(argument));
    return (value) => {
      value.texts = applyPrintf(printf, value.texts);
    };
  },

  Escape(argument) {
    const method = choice(argument, ['Uri', 'UriComponent', 'Html', 'None']);
    return (value) => {
      if (method === 'None') {
        value.isVerbatim = true;
      } else if (method === 'Html') {
        // Put off to the end, so that it happens once and shifts no column.
        value.wantsHtml = true;
        value.kind = value.kind === 'operator' ? 'url' : value.kind === 'markup' ? 'text' : value.kind;
      } else {
        const texts = value.wantsHtml ? escapeAll(value.texts, HTML) : value.texts;
        const isEncoded = value.kind === 'url' && method === 'Uri';
        value.texts = isEncoded ? texts : escapeAll(texts, method === 'Uri' ? PATH : COMPONENT);
        value.wantsHtml = false;
        value.kind = 'url';
      }
    };
  },

  MaxLength(argument) {
    const limit = count(1, MAX_WIDTH).parse(required(argument));
    return (value) => {
      value.texts = value.texts.map((text) => (text.length <= limit ? text : shorten(text, limit, value.kind)));
    };
  },

  AsLossyAscii(argument) {
    const standIn = required(argument);
    if (standIn.length !== 1 || !isAscii(standIn)) throw new Error('expected one ASCII character');
    const replace = (text: string): string =>
      characters(text)
        .map((character) => (isAscii(character) ? character : standIn))
        .join('');
    return (value) => {
      value.texts = escapeAll(value.texts, { needs: /[^\x01-\x7f]/, escape: replace });
    };
  },

  StartAt(argument) {
    const start = count(0, MAX_WIDTH).parse(required(argument));
    return (value, columnOf) => {
      value.texts = value.texts.map((text, row) => text.padStart(text.length + start - columnOf(row)));
    };
  },

  Fill(argument) {
    const width = count(0, MAX_WIDTH).parse(required(argument));
    return (value) => {
      value.texts = value.texts.map((text) => ' '.repeat(Math.max(width - characters(text).length, 0)));
    };
  },

  Date(argument) {
    if (argument !== undefined && argument !== 'autoindex') parseTimeFormat(required(argument));
    return undefined;
  },

  Size(argument) {
    if (argument !== undefined) choice(argument, [...SIZE_STYLES, ...BORROWED_SIZE_STYLES]);
    return undefined;
  },

  RawBytes(argument) {
    flag(argument);
    return (value) => {
      value.keepsBytes = true;
    };
  },

  Key: needed,
  Bold: flag,
  NoCount: flag,
  Utf8Count: flag,
};

const SEPARATOR: Record<string, Compile> = { Separator: () => undefined };

const COLUMN_LOOP_ATTRIBUTES: Record<string, Compile> = { Separator: SEPARATOR.Separator, KeepEmpty: flag };

const ENTRY_LOOP_ATTRIBUTES: Record<string, Compile> = {
  Separator: SEPARATOR.Separator,
  NoParent: flag,
  FilesOnly: flag,
  DirectoriesOnly: flag,
  Match: needed,
};

function compile(table: Record<string, Compile>, { name, argument }: Attribute): Step | undefined {
  const compiler = lookUp(table, name);
  if (!compiler) throw new Error(`unknown attribute "${name}"${didYouMean(name, Object.keys(table))}`);
  try {
    return compiler(argument);
  } catch (error) {
    throw new Error(`bad attribute "${name}${argument === undefined ? '' : `=${argument}`}": ${messageOf(error)}`);
  }
}

export function stepFor(attribute: Attribute): Step | undefined {
  return compile(VARIABLE_ATTRIBUTES, attribute);
}

export function checkVariableAttributes(
  { name: variable, attributes }: VariableNode,
  kind: string,
  isInEntryLoop: boolean,
): void {
  attributes.forEach((attribute, index) => {
    stepFor(attribute);
    const { name } = attribute;
    const appliesTo = name === 'Date' ? 'time' : name === 'Size' ? 'size' : undefined;
    if (appliesTo && (kind !== appliesTo || index > 0))
      throw new Error(`${name} must be the first attribute of a ${appliesTo}`);
    if ((name === 'Key' || name === 'Bold') && variable !== 'Text') throw new Error(`${name} belongs to Text`);
    if (name === 'StartAt' && !isInEntryLoop) throw new Error('StartAt belongs inside EntryLoop');
  });
}

export function checkSectionAttributes({ name, attributes }: SectionNode): void {
  const loops = { EntryLoop: ENTRY_LOOP_ATTRIBUTES, ColumnLoop: COLUMN_LOOP_ATTRIBUTES, BreadcrumbLoop: SEPARATOR };
  const table = isLoop(name) ? loops[name] : {};
  for (const attribute of attributes) compile(table, attribute);
}

/** An entity counts as the one character it shows; a percent-encoded character is kept or dropped whole. */
function shorten(text: string, limit: number, kind: Value['kind']): string {
  const isUrl = kind === 'url';
  const unit = isUrl ? /%[0-9A-F]{2}(?:%[89AB][0-9A-F]){0,3}|[^%]+|%/g : /&#?\w+;|[^&]+|&/g;
  const units: string[] = [];
  for (const found of kind === 'text' ? [text] : (text.match(unit) ?? [])) {
    const isOneUnit = kind !== 'text' && found[0] === (isUrl ? '%' : '&');
    for (const piece of isOneUnit ? [found] : characters(found)) units.push(piece);
  }
  if (!isUrl && units.length <= limit) return text;
  const kept: string[] = [];
  for (let used = 0; kept.length < units.length;) {
    const next = units[kept.length];
    used += isUrl ? next.length : 1;
    if (used > limit - 3) break;
    kept.push(next);
  }
  return kept.join('') + '...'.slice(0, limit);
}
