import { ENGLISH } from '../../../config/language/built-in.baked';
import { chooseTranslations, languageFiles, readPhrases } from '../../../config/language/choose';
import { parseSetting } from '../../../config/settings/read';
import type { SettingName } from '../../../config/settings/table';
import { didYouMean } from '../../../platform/text/matching/spelling';
import { literalOf, settingOf, type Assignment } from './assignments';
import { problemsOrError, type Problem } from './problems';

const keysOf = (table: string): string[] => table.match(/^[a-z0-9-]+/gm) ?? [];

/** A key of the operator's own is allowed, for their templates, so one that is nearly ours is only a hint. */
export function checkLanguages(directory: string): Problem[] {
  const known = keysOf(ENGLISH);
  const slipsIn = (path: string): Problem[] =>
    keysOf(readPhrases(path))
      .filter((key) => !known.includes(key) && didYouMean(key, known) !== '')
      .map((key) => ({ message: `${path}: "${key}" is no built-in phrase${didYouMean(key, known)}`, isHint: true }));
  return problemsOrError(() => languageFiles(directory).flatMap(({ path }) => problemsOrError(() => slipsIn(path))));
}

/** Each code must be built in, or have a file in one of the directories that the configuration names. */
export function checkLanguageCodes(assignments: Assignment[]): Problem[] {
  const of = (name: SettingName): Assignment[] => assignments.filter((assignment) => settingOf(assignment) === name);
  const directories = ['', ...of('languagePath').map(literalOf)];
  return of('language').flatMap((assignment) => {
    const attempt = (directory: string): Problem[] =>
      problemsOrError(() => {
        chooseTranslations(parseSetting('language', literalOf(assignment) || 'en'), directory, '');
        return [];
      }, assignment.value.position);
    const attempts = directories.map(attempt);
    return attempts.every((problems) => problems.length > 0) ? attempts[0] : [];
  });
}
