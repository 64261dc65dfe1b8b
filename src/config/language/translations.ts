import { lineAfter } from '../../platform/text/parsing/baked-table';
import { ENGLISH } from './built-in.baked';
import { PLURAL_FORMS, PLURAL_RULES } from './plurals.baked';

/** The language of a page. */
export interface Translations {
  code: string;
  /** From `parsePhrases`. The first that has a phrase wins, and English stands behind them all. */
  tables: string[];
}

/** Gives the value of a placeholder, or nothing to leave it for the page's script. */
export type Fill = (placeholder: string) => string | undefined;

export function english(): Translations {
  return { code: 'en', tables: [] };
}

export function isEnglish({ code }: Translations): boolean {
  return code.split('-')[0] === 'en';
}

/** A phrase as written, in the plural form that its first placeholder calls for. Empty if no language has it. */
export function phrase({ code, tables }: Translations, key: string, fill?: Fill): string {
  for (let place = 0; place <= tables.length; place++) {
    const isOwn = place < tables.length;
    const table = isOwn ? tables[place] : ENGLISH;
    const only = lineAfter(table, `${key}=`);
    const other = only ?? lineAfter(table, `${key}.other=`);
    if (other === undefined) continue;
    if (only !== undefined) return only;
    const count = Number(fill?.(other.slice(other.indexOf('{') + 1, other.indexOf('}'))));
    return lineAfter(table, `${key}.${pluralForm(isOwn ? code : 'en', count)}=`) ?? other;
  }
  return '';
}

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

/** For a phrase with one placeholder at most. */
export function translate(translations: Translations, key: string, value?: string): string {
  const fill: Fill = () => value;
  return fillIn(phrase(translations, key, fill), fill);
}

function pluralForm(code: string, count: number): string {
  const speakers = PLURAL_RULES.indexOf(` ${code.split('-')[0]} `);
  if (speakers < 0 || !(count >= 0)) return 'other';
  const first = PLURAL_RULES.indexOf('=', speakers) + 1;
  return PLURAL_FORMS()[Number(PLURAL_RULES[first + (count < 100 ? count : 100 + (count % 100))])];
}
