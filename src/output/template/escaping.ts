import { replaceAll } from '../../platform/engine/strings';
import {
  COMPONENT,
  escapeAll,
  escapeAttribute,
  escaperFor,
  hex,
  HTML,
  LEGIBLE,
  LINE,
  PATH,
  READABLE,
  XML,
  type Escaper,
} from '../../platform/text/escaping/escape';

/** What a variable holds in each row of a batch; outside a loop there is one row. */
export interface Value {
  texts: string[];
  /**
   * `text` comes from the disk or the request, `url` is percent-encoded already, `markup` is safe
   * between HTML tags and nowhere else, and `operator` is the operator's own.
   */
  kind: 'text' | 'number' | 'url' | 'markup' | 'operator';
  wantsHtml?: boolean;
  isVerbatim?: boolean;
  keepsBytes?: boolean;
}

/** The escapings that a spot in the document calls for, innermost first. */
export type EscapeContext = Escaping[];

export type Escaping = keyof typeof ESCAPINGS;

type EscapeValue = (texts: string[], value: Value, asciiOnly: boolean) => string[];

const codeOf = (character: string): number => character.codePointAt(0) ?? 0xfffd;
const reference = (character: string): string => `&#${codeOf(character)};`;

function scriptEscape(character: string): string {
  const unit = (code: number): string => `\\u${hex(code, 4)}`;
  const code = codeOf(character);
  return code > 0xffff ? unit(0xd7c0 + (code >> 10)) + unit(0xdc00 + (code & 0x3ff)) : unit(code);
}

function using(escaper: Escaper): EscapeValue {
  return (texts) => escapeAll(texts, escaper);
}

/** The expressions are compiled on use, since most pages need few of these. */
function replacing(characterClass: string, replace: (found: string) => string): EscapeValue {
  return (texts) => escapeAll(texts, escaperFor(characterClass, replace));
}

const encodedBy =
  (escaper: Escaper): EscapeValue =>
  (texts, value) =>
    value.kind === 'url' ? texts : escapeAll(texts, escaper);

const ASCII_BUT_WORDS = '[\\x00-/:-@\\[-^`{-\\x7f]';

// Valid in JSON and in all three kinds of JavaScript string. Character references mean nothing in a
// script, so in a legacy charset everything beyond ASCII is escaped too.
const inString: EscapeValue = (texts, _, asciiOnly) => {
  const special = `[\\x00-\\x1f"'\`\\\\<>&$\{\u2028\u2029]${asciiOnly ? '|[^\\x00-\\x7f]' : ''}`;
  return escapeAll(texts, escaperFor(special, scriptEscape));
};

const unquoted = replacing('[\\x00-\\x20"\'`&<=>]', reference);

/** A spreadsheet would run a cell that starts like a formula. */
const inCsvQuotes: EscapeValue = (texts, value) =>
  texts.map(
    (text) =>
      (value.kind === 'text' && /^(?:[\t\r]|[\s\u00a0\u3000]*[-=+@\uff0b\uff0d\uff1d\uff20])/.test(text) ? "'" : '') +
      replaceAll(text, '"', '""'),
  );

const ESCAPINGS = {
  text: using(HTML),
  /** Inside <title> or <textarea>, where a README's tags are text too. */
  rawText: using(HTML),
  comment: replacing('[&<>"!-]', reference),
  quoted: using({ needs: /[&<>"']/, escape: escapeAttribute }),
  unquoted,
  /** Without the quotes, an empty value would swallow the attribute after it. */
  wholeUnquoted: ((texts, value, asciiOnly) =>
    unquoted(texts, value, asciiOnly).map((text) => text || '""')) as EscapeValue,
  /** The underscore keeps a file called "script" or "onclick" from meaning that. */
  name: ((texts, value) =>
    value.kind === 'number' ? texts : texts.map((text) => `_${text.replace(/[^\w-]/g, '_')}`)) as EscapeValue,
  path: encodedBy(PATH),
  query: encodedBy(COMPONENT),
  /** A javascript: URL is percent-decoded before it runs. */
  scriptUrl: using(COMPONENT),
  string: inString,
  /** In a script's comment or regular expression. */
  pattern: replacing(`${ASCII_BUT_WORDS}|[\u2028\u2029]`, scriptEscape),
  code: ((texts, value, asciiOnly) =>
    inString(texts, value, asciiOnly).map((text) => {
      if (value.kind === 'number' && text.trim() === '') return 'null'.padStart(text.length);
      return value.kind === 'number' && /^ *-?(?:0|[1-9]\d*)(?:\.\d+)? *$/.test(text) ? text : `"${text}"`;
    })) as EscapeValue,
  style: replacing('[\\x00-$&-,:-@\\[-^`{-}\\x7f]', (character) => `\\${hex(codeOf(character), 6)} `),
  xml: ((texts) => escapeAll(escapeAll(texts, XML), escaperFor("'", reference))) as EscapeValue,
  /** Steps out of the CDATA section for each character that could end it. */
  cdata: replacing('[\\]>\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\ufffe\uffff]', (character) =>
    ']>'.includes(character) ? `]]>${reference(character)}<![CDATA[` : '\ufffd',
  ),
  line: using(LINE),
  csvQuoted: inCsvQuotes,
  csvField: ((texts, value, asciiOnly) =>
    inCsvQuotes(texts, value, asciiOnly).map((text) => (/[",;\t\r\n]/.test(text) ? `"${text}"` : text))) as EscapeValue,
};

/** The places where `Escape=Html` asks for nothing beyond what happens anyway. */
const MARKUP_PLACES = ['text', 'rawText', 'comment', 'quoted', 'unquoted', 'wholeUnquoted', 'name', 'xml'];

/** What stands there is read by people, not by programs. */
const MARKUP_FOR_PEOPLE = ['text', 'rawText', 'quoted', 'unquoted', 'wholeUnquoted'];

/** The places that take anything but a stray byte and HTML's own five characters as it is. */
const LENIENT_PLACES = ['text', 'rawText', 'quoted'];

export function escapeFor(place: EscapeContext, value: Value, asciiOnly: boolean): string[] {
  if (value.kind === 'operator' || (value.kind === 'markup' && place[0] === 'text')) return value.texts;
  const steps = value.isVerbatim ? [] : place;
  const isLenient = steps.every((step) => LENIENT_PLACES.includes(step) || (step === 'path' && value.kind === 'url'));
  // One look settles it for most columns.
  if (isLenient && (value.kind === 'number' || !/[\x00"&'<>\u202a-\u202e\u2066-\u2069]/.test(value.texts.join(''))))
    return value.texts;
  const isUrl = steps[0] === 'path' || steps[0] === 'query';
  let texts =
    value.kind !== 'text' || isUrl || value.keepsBytes
      ? value.texts
      : escapeAll(value.texts, MARKUP_FOR_PEOPLE.includes(steps[0]) ? LEGIBLE : READABLE);
  if (value.wantsHtml && !isUrl && !MARKUP_PLACES.includes(steps[0])) texts = escapeAll(texts, HTML);
  for (const step of steps) texts = ESCAPINGS[step](texts, value, asciiOnly);
  return texts;
}
