// Escapes the value of a variable for its escape context when a template is rendered. The context itself is found when
// the template is loaded; contexts/tracker.ts explains how.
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

/** The value of a variable for each row of a batch. A value that all rows share has only one text. */
export interface Value {
  texts: string[];
  /**
   * The kind decides how much escaping the value needs:
   * - `text` may come from the disk or the request, and is never trusted.
   * - `number` is a number or a boolean, which needs no quotes in a script.
   * - `url` is percent-encoded already.
   * - `markup` is HTML that is safe between tags, and is escaped anywhere else.
   * - `operator` was written by the operator, and is never escaped.
   */
  kind: 'text' | 'number' | 'url' | 'markup' | 'operator';
  /**
   * This is true if the texts are known to be ASCII without HTML's special characters, as the digits of a number and
   * the default format of a time are. They then need not be searched. Any attribute that changes the texts clears it.
   */
  isPlain?: boolean;
  /** `Escape=Html` sets this, to have the value escaped as HTML even in a context that is not HTML. */
  wantsHtml?: boolean;
  /** `Escape=None` sets this, to skip the escapings of the context. */
  isVerbatim?: boolean;
  /** `RawBytes` sets this, to send invalid bytes as they are instead of as readable characters. */
  keepsBytes?: boolean;
}

/** The escapings that a variable needs where it stands in the document, innermost first. */
export type EscapeContext = Escaping[];

export type Escaping = keyof typeof ESCAPINGS;

/** Applies one escaping to `texts`. `asciiOnly` is true if the page is sent in a charset other than UTF-8. */
type EscapeValue = (texts: string[], value: Value, asciiOnly: boolean) => string[];

const codePointOf = (character: string): number => character.codePointAt(0) ?? 0xfffd;
const characterReference = (character: string): string => `&#${codePointOf(character)};`;

/** Returns the `\uXXXX` escape of a character, or the escapes of its surrogate pair if it is beyond U+FFFF. */
function scriptEscape(character: string): string {
  const unit = (code: number): string => `\\u${hex(code, 4)}`;
  const code = codePointOf(character);
  return code > 0xffff ? unit(0xd7c0 + (code >> 10)) + unit(0xdc00 + (code & 0x3ff)) : unit(code);
}

function fromEscaper(escaper: Escaper): EscapeValue {
  return (texts) => escapeAll(texts, escaper);
}

/** The regular expression is compiled only when it is used, because most pages need few of these escapings. */
function fromCharacterClass(characterClass: string, replace: (found: string) => string): EscapeValue {
  return (texts) => escapeAll(texts, escaperFor(characterClass, replace));
}

/** Makes an escaping that percent-encodes a value, unless the value is a URL and so is encoded already. */
const percentEncoding =
  (escaper: Escaper): EscapeValue =>
  (texts, value) =>
    value.kind === 'url' ? texts : escapeAll(texts, escaper);

/** Matches every ASCII character except letters, digits and the underscore. */
const ASCII_NON_WORD = '[\\x00-/:-@\\[-^`{-\\x7f]';

/**
 * Escapes text so that it is valid in a JSON string and in all three kinds of JavaScript string. In a legacy charset,
 * everything beyond ASCII is escaped too: the encoder would write a character reference for what the charset lacks, and
 * those mean nothing in a script.
 */
const escapeInString: EscapeValue = (texts, _, asciiOnly) => {
  const special = `[\\x00-\\x1f"'\`\\\\<>&$\{\u2028\u2029]${asciiOnly ? '|[^\\x00-\\x7f]' : ''}`;
  return escapeAll(texts, escaperFor(special, scriptEscape));
};

const unquoted = fromCharacterClass('[\\x00-\\x20"\'`&<=>]', characterReference);

/** Doubles quotes. Text that starts like a formula also gets a "'" in front, because a spreadsheet would run it. */
const escapeInCsvQuotes: EscapeValue = (texts, value) =>
  texts.map(
    (text) =>
      (value.kind === 'text' && /^(?:[\t\r]|[\s\u00a0\u3000]*[-=+@\uff0b\uff0d\uff1d\uff20])/.test(text) ? "'" : '') +
      replaceAll(text, '"', '""'),
  );

/** The escapings, each named after the context that needs it. */
const ESCAPINGS = {
  /** This is for text between HTML tags. */
  text: fromEscaper(HTML),
  /** This is for elements such as <title> and <textarea>, where even markup such as a README is escaped. */
  rawText: fromEscaper(HTML),
  comment: fromCharacterClass('[&<>"!-]', characterReference),
  /** This escaping and the next two are for the value of an HTML attribute. */
  quoted: fromEscaper({ needs: /[&<>"']/, escape: escapeAttribute }),
  unquoted,
  /** An empty value becomes `""`, because `a= b` would make the next attribute the value of this one. */
  wholeUnquoted: ((texts, value, asciiOnly) =>
    unquoted(texts, value, asciiOnly).map((text) => text || '""')) as EscapeValue,
  /** In the name of a tag or attribute, the underscore keeps a file called "script" or "onclick" from acting as one. */
  name: ((texts, value) =>
    value.kind === 'number' ? texts : texts.map((text) => `_${text.replace(/[^\w-]/g, '_')}`)) as EscapeValue,
  path: percentEncoding(PATH),
  query: percentEncoding(COMPONENT),
  /** A javascript: URL is percent-decoded before it runs, so the escaped script is percent-encoded as well. */
  scriptUrl: fromEscaper(COMPONENT),
  string: escapeInString,
  /** This is for a comment or a regular expression in a script. */
  pattern: fromCharacterClass(`${ASCII_NON_WORD}|[\u2028\u2029]`, scriptEscape),
  /** Outside any string of a script, a value becomes a literal: a number, `null` for a missing one, or a string. */
  code: ((texts, value, asciiOnly) =>
    escapeInString(texts, value, asciiOnly).map((text) => {
      if (value.kind === 'number' && text.trim() === '') return 'null'.padStart(text.length);
      return value.kind === 'number' && /^ *-?(?:0|[1-9]\d*)(?:\.\d+)? *$/.test(text) ? text : `"${text}"`;
    })) as EscapeValue,
  style: fromCharacterClass('[\\x00-$&-,:-@\\[-^`{-}\\x7f]', (character) => `\\${hex(codePointOf(character), 6)} `),
  xml: ((texts) => escapeAll(escapeAll(texts, XML), escaperFor("'", characterReference))) as EscapeValue,
  /**
   * CDATA has no escapes, so this closes the section around each character that could end it. Characters that XML
   * forbids become U+FFFD.
   */
  cdata: fromCharacterClass('[\\]>\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\ufffe\uffff]', (character) =>
    ']>'.includes(character) ? `]]>${characterReference(character)}<![CDATA[` : '\ufffd',
  ),
  /** This is for plain text, where a value must stay on one line. */
  line: fromEscaper(LINE),
  csvQuoted: escapeInCsvQuotes,
  /** This is for a CSV field that the template has not quoted. It adds quotes if the value needs them. */
  csvField: ((texts, value, asciiOnly) =>
    escapeInCsvQuotes(texts, value, asciiOnly).map((text) =>
      /[",;\t\r\n]/.test(text) ? `"${text}"` : text,
    )) as EscapeValue,
};

/** These escapings make text safe as markup already, so `Escape=Html` must not escape it a second time. */
const MARKUP_ESCAPINGS = ['text', 'rawText', 'comment', 'quoted', 'unquoted', 'wholeUnquoted', 'name', 'xml'];

/**
 * Text in these contexts is read by people rather than programs. So it is made `LEGIBLE`, which also deals with the
 * bidirectional control characters that could disguise a name.
 */
const HUMAN_READABLE_ESCAPINGS = ['text', 'rawText', 'quoted', 'unquoted', 'wholeUnquoted'];

/** In these contexts, only invalid bytes, bidirectional controls and HTML's five special characters are changed. */
const LENIENT_ESCAPINGS = ['text', 'rawText', 'quoted'];

/** Returns the texts of a value, escaped for `context`. The result may be `value.texts` itself. */
export function escapeForContext(context: EscapeContext, value: Value, asciiOnly: boolean): string[] {
  if (value.kind === 'operator' || (value.kind === 'markup' && context[0] === 'text')) return value.texts;
  const escapings = value.isVerbatim ? [] : context;
  const isLenient = escapings.every(
    (escaping) => LENIENT_ESCAPINGS.includes(escaping) || (escaping === 'path' && value.kind === 'url'),
  );
  // Most columns have nothing to escape, and one search of the joined texts finds that out. NUL marks an invalid byte.
  const isKnownPlain = value.kind === 'number' || value.isPlain === true;
  if (isLenient && (isKnownPlain || !/[\x00"&'<>\u202a-\u202e\u2066-\u2069]/.test(value.texts.join(''))))
    return value.texts;
  // A bare number has no spaces either, so it may stand in an attribute without quotes, unless it is missing.
  const isWholeUnquoted = escapings.length === 1 && escapings[0] === 'wholeUnquoted';
  if (isWholeUnquoted && value.kind === 'number' && value.isPlain && !value.texts.includes('')) return value.texts;
  const isUrl = escapings[0] === 'path' || escapings[0] === 'query';
  // Invalid bytes are made readable, except in a URL, which needs the exact bytes to lead to the file.
  let texts =
    value.kind !== 'text' || isUrl || value.keepsBytes
      ? value.texts
      : escapeAll(value.texts, HUMAN_READABLE_ESCAPINGS.includes(escapings[0]) ? LEGIBLE : READABLE);
  if (value.wantsHtml && !isUrl && !MARKUP_ESCAPINGS.includes(escapings[0])) texts = escapeAll(texts, HTML);
  for (const escaping of escapings) texts = ESCAPINGS[escaping](texts, value, asciiOnly);
  return texts;
}
