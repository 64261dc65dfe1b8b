// The attributes of template tags, such as `MaxLength=20` in `<!--[EntryName?MaxLength=20]-->`. Each attribute has one
// function that checks its argument and returns the transform that it stands for. load.ts calls these functions to find
// mistakes, and render.ts calls them again for the transforms, because a loaded template holds only data.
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

/** Changes a value in place, for all rows. `offsetOf` returns how much text a row has so far, for `StartAt`. */
export type Transform = (value: Value, offsetOf: (row: number) => number) => void;

/**
 * Checks the argument of an attribute, and throws if it is invalid. Returns undefined for an attribute that is no
 * transform, because the code that it affects looks it up by name.
 */
type CompileAttribute = (argument: string | undefined) => Transform | undefined;

const noArgument: CompileAttribute = (argument) => {
  if (argument !== undefined) throw new Error('it takes no value');
  return undefined;
};

function requireChoice(argument: string | undefined, choices: readonly string[]): string {
  if (argument !== undefined && choices.includes(argument)) return argument;
  throw new Error(`expected one of: ${choices.join(', ')}`);
}

function requireArgument(argument: string | undefined): string {
  if (!argument) throw new Error('it needs a value');
  return argument;
}

const anyArgument: CompileAttribute = (argument) => {
  requireArgument(argument);
  return undefined;
};

const VARIABLE_ATTRIBUTES: Record<string, CompileAttribute> = {
  Format(argument) {
    const printf = parsePrintf(requireArgument(argument));
    return (value) => {
      value.texts = applyPrintf(printf, value.texts);
    };
  },

  Escape(argument) {
    const method = requireChoice(argument, ['Uri', 'UriComponent', 'Html', 'None']);
    return (value) => {
      if (method === 'None') {
        value.isVerbatim = true;
      } else if (method === 'Html') {
        // HTML escaping is left to `escapeForContext`, so that it happens only once and does not count towards widths.
        // That function passes operator values and markup through, so they get a kind that it does escape.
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
    const limit = count(1, MAX_WIDTH).parse(requireArgument(argument));
    return (value) => {
      value.texts = value.texts.map((text) => (text.length <= limit ? text : shorten(text, limit, value.kind)));
    };
  },

  /** Replaces each character beyond ASCII by the argument. */
  AsLossyAscii(argument) {
    const replacement = requireArgument(argument);
    if (replacement.length !== 1 || !isAscii(replacement)) throw new Error('expected one ASCII character');
    const replace = (text: string): string =>
      characters(text)
        .map((character) => (isAscii(character) ? character : replacement))
        .join('');
    return (value) => {
      value.texts = escapeAll(value.texts, { needs: /[^\x01-\x7f]/, escape: replace });
    };
  },

  /** Puts spaces before the value, so that it starts at this offset in its row. */
  StartAt(argument) {
    const start = count(0, MAX_WIDTH).parse(requireArgument(argument));
    return (value, offsetOf) => {
      value.texts = value.texts.map((text, row) => text.padStart(text.length + start - offsetOf(row)));
    };
  },

  /** Replaces the value by the spaces that would pad it to this width. */
  Fill(argument) {
    const width = count(0, MAX_WIDTH).parse(requireArgument(argument));
    return (value) => {
      value.texts = value.texts.map((text) => ' '.repeat(Math.max(width - characters(text).length, 0)));
    };
  },

  // `Date` and `Size` are only checked here. values.ts applies them when it turns the number into text.
  Date(argument) {
    if (argument !== undefined && argument !== 'autoindex') parseTimeFormat(requireArgument(argument));
    return undefined;
  },

  Size(argument) {
    if (argument !== undefined) requireChoice(argument, [...SIZE_STYLES, ...BORROWED_SIZE_STYLES]);
    return undefined;
  },

  RawBytes(argument) {
    noArgument(argument);
    return (value) => {
      value.keepsBytes = true;
    };
  },

  // phrase.ts reads `Key` and `Bold`, and render.ts reads `NoCount` and `Utf8Count`.
  Key: anyArgument,
  Bold: noArgument,
  NoCount: noArgument,
  Utf8Count: noArgument,
};

const SEPARATOR: Record<string, CompileAttribute> = { Separator: () => undefined };

const COLUMN_LOOP_ATTRIBUTES: Record<string, CompileAttribute> = {
  Separator: SEPARATOR.Separator,
  KeepEmpty: noArgument,
};

const ENTRY_LOOP_ATTRIBUTES: Record<string, CompileAttribute> = {
  Separator: SEPARATOR.Separator,
  NoParent: noArgument,
  FilesOnly: noArgument,
  DirectoriesOnly: noArgument,
  Match: anyArgument,
};

function compile(table: Record<string, CompileAttribute>, { name, argument }: Attribute): Transform | undefined {
  const compiler = lookUp(table, name);
  if (!compiler) throw new Error(`unknown attribute "${name}"${didYouMean(name, Object.keys(table))}`);
  try {
    return compiler(argument);
  } catch (error) {
    throw new Error(`bad attribute "${name}${argument === undefined ? '' : `=${argument}`}": ${messageOf(error)}`);
  }
}

/** These are the only attributes of the default theme. None is a transform, so its pages need none of the tables. */
const NO_TRANSFORMS = ['Key', 'Bold', 'Date', 'Size'];

/** Returns the transform of an attribute that has been checked when its template was loaded. */
export function transformOf(attribute: Attribute): Transform | undefined {
  return NO_TRANSFORMS.includes(attribute.name) ? undefined : compileTransform(attribute);
}

function compileTransform(attribute: Attribute): Transform | undefined {
  'use lazy';
  return compile(VARIABLE_ATTRIBUTES, attribute);
}

/** Throws if an attribute is unknown, has an invalid argument, or cannot be used on this variable. */
export function checkVariableAttributes(
  { name: variable, attributes }: VariableNode,
  kind: string,
  isInEntryLoop: boolean,
): void {
  'use lazy';
  attributes.forEach((attribute, index) => {
    compileTransform(attribute);
    const { name } = attribute;
    const appliesTo = name === 'Date' ? 'time' : name === 'Size' ? 'size' : undefined;
    if (appliesTo && (kind !== appliesTo || index > 0))
      throw new Error(`${name} must be the first attribute of a ${appliesTo}`);
    if ((name === 'Key' || name === 'Bold') && variable !== 'Text') throw new Error(`${name} belongs to Text`);
    if (name === 'StartAt' && !isInEntryLoop) throw new Error('StartAt belongs inside EntryLoop');
  });
}

/** Throws if an attribute is unknown or invalid. Only loops take any; conditions are checked in load.ts. */
export function checkSectionAttributes({ name, attributes }: SectionNode): void {
  'use lazy';
  const loops = { EntryLoop: ENTRY_LOOP_ATTRIBUTES, ColumnLoop: COLUMN_LOOP_ATTRIBUTES, BreadcrumbLoop: SEPARATOR };
  const table = isLoop(name) ? loops[name] : {};
  for (const attribute of attributes) compile(table, attribute);
}

/**
 * Cuts text to `limit` characters, including the "..." that marks the cut. An HTML entity counts as the one character
 * that it shows. A percent-encoded character counts with its full length, and is kept or dropped whole.
 */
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
