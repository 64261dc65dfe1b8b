// Looks phrases up in the language of a page, chooses their plural forms, and fills in their `{placeholders}`.
import { lineAfter } from '../../platform/text/parsing/baked-table';
import { ENGLISH } from './built-in.baked';
import { PLURAL_FORMS, PLURAL_RULES } from './plurals.baked';

/** The language of a page. */
export interface Translations {
  code: string;
  /**
   * The tables come from `parsePhrases`. The first that has a phrase wins, and English is the fallback after them all.
   */
  tables: string[];
}

/** Returns the value of a placeholder, or undefined to leave the placeholder for the page's script to fill in. */
export type Fill = (placeholder: string) => string | undefined;

export function english(): Translations {
  return { code: 'en', tables: [] };
}

export function isEnglish({ code }: Translations): boolean {
  return code.split('-')[0] === 'en';
}

/**
 * Returns a phrase with its placeholders still in it, in the plural form that the value of its first placeholder calls
 * for. The result is empty if no language has the key.
 */
export function phrase({ code, tables }: Translations, key: string, fill?: Fill): string {
  for (let index = 0; index <= tables.length; index++) {
    const isChosenLanguage = index < tables.length;
    const table = isChosenLanguage ? tables[index] : ENGLISH;
    const withoutPlural = lineAfter(table, `${key}=`);
    const other = withoutPlural ?? lineAfter(table, `${key}.other=`);
    if (other === undefined) continue;
    if (withoutPlural !== undefined) return withoutPlural;
    const count = Number(fill?.(other.slice(other.indexOf('{') + 1, other.indexOf('}'))));
    return lineAfter(table, `${key}.${pluralForm(isChosenLanguage ? code : 'en', count)}=`) ?? other;
  }
  return '';
}

/** Replaces each `{placeholder}` for which `fill` has a value. */
export function fillIn(text: string, fill: Fill): string {
  if (!text.includes('{')) return text;
  const pieces = text.split('{').map((piece, index) => {
    if (index === 0) return piece;
    const end = piece.indexOf('}');
    const value = end > 0 ? fill(piece.slice(0, end)) : undefined;
    return value === undefined ? `{${piece}` : value + piece.slice(end + 1);
  });
  return pieces.join('');
}

/** Looks a phrase up and fills it in. This is for a phrase with at most one placeholder, which gets `value`. */
export function translate(translations: Translations, key: string, value?: string): string {
  const fill: Fill = () => value;
  return fillIn(phrase(translations, key, fill), fill);
}

function pluralForm(code: string, count: number): string {
  const codeAt = PLURAL_RULES.indexOf(` ${code.split('-')[0]} `);
  if (codeAt < 0 || !(count >= 0)) return 'other';
  const digitsAt = PLURAL_RULES.indexOf('=', codeAt) + 1;
  // The table ends at 199. A larger number takes the form of the one from 100 to 199 with the same last two digits.
  return PLURAL_FORMS()[Number(PLURAL_RULES[digitsAt + (count < 100 ? count : 100 + (count % 100))])];
}
