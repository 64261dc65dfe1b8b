// Builds the table of plural rules. njs has no Intl, so the build asks Node's for CLDR's rules on whole numbers, in
// every language that it knows.

const LETTERS = 'abcdefghijklmnopqrstuvwxyz'.split('');

/**
 * The names of CLDR's plural forms. A baked function builds its value only when it is called, not for every request.
 */
export const PLURAL_FORMS = (): string[] => ['zero', 'one', 'two', 'few', 'many', 'other'];

const { PluralRules } = Intl as unknown as {
  PluralRules: { new (code: string): { select(count: number): string }; supportedLocalesOf(codes: string[]): string[] };
};

// Intl cannot list its languages, so every code of two or three letters is tried.
const codes: string[] = [];
for (const first of LETTERS)
  for (const second of LETTERS) for (const third of ['', ...LETTERS]) codes.push(first + second + third);

const codesByRule: Record<string, string[] | undefined> = {};
for (const code of PluralRules.supportedLocalesOf(codes).filter((known) => /^[a-z]+$/.test(known))) {
  const rules = new PluralRules(code);
  const forms = Array.from({ length: 200 }, (_, count) => PLURAL_FORMS().indexOf(rules.select(count)));
  (codesByRule[forms.join('')] ??= []).push(code);
}

/**
 * Each line is one rule. It has the codes of the languages that follow the rule, each between spaces, and then `=` and
 * 200 digits. The digit at offset n is the index in `PLURAL_FORMS` of the form for the number n.
 */
export const PLURAL_RULES = Object.entries(codesByRule)
  .map(([forms, languages = []]) => ` ${languages.join(' ')} =${forms}`)
  .join('\n');
