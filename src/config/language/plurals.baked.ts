// njs has no Intl, so CLDR's rules for whole numbers are asked of Node's, for every language that it knows.
const LETTERS = 'abcdefghijklmnopqrstuvwxyz'.split('');

export const PLURAL_FORMS = (): string[] => ['zero', 'one', 'two', 'few', 'many', 'other'];

const { PluralRules } = Intl as unknown as {
  PluralRules: { new (code: string): { select(count: number): string }; supportedLocalesOf(codes: string[]): string[] };
};

const codes: string[] = [];
for (const first of LETTERS)
  for (const second of LETTERS) for (const third of ['', ...LETTERS]) codes.push(first + second + third);

const speakersOf: Record<string, string[] | undefined> = {};
for (const code of PluralRules.supportedLocalesOf(codes).filter((known) => /^[a-z]+$/.test(known))) {
  const rules = new PluralRules(code);
  const forms = Array.from({ length: 200 }, (_, count) => PLURAL_FORMS().indexOf(rules.select(count)));
  (speakersOf[forms.join('')] ??= []).push(code);
}

/** On each line, codes between spaces, then `=` and the place in PLURAL_FORMS for each number below 200. */
export const PLURAL_RULES = Object.entries(speakersOf)
  .map(([forms, speakers = []]) => ` ${speakers.join(' ')} =${forms}`)
  .join('\n');
