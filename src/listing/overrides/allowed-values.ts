// The values that a `.autols` file may give each setting. Anyone who can upload may have written the file, so it must
// not reveal more, or cause more work, than the location's configuration allows. This has nothing to do with RULES
// files.
import { chooseTranslations } from '../../config/language/choose';
import type { Overridable } from '../../config/settings/choices';
import { isIconUrl } from '../../config/settings/parsers';
import { definitionOf } from '../../config/settings/definition';
import type { SettingName, Settings } from '../../config/settings/table';
import { appError } from '../../platform/errors';
import { ANY_SPACE } from '../../platform/text/encoding/decode';
import { hasWildcard } from '../../platform/text/matching/glob';
import type { OverriddenName } from '../model/overrides';
import { MAX_VALUE_LENGTH, unquoted } from './syntax';

/** The time format is kept short because its output is repeated in every row. */
const MAX_TIME_FORMAT_LENGTH = 64;

/** Checks a parsed value against the location's own settings. It returns the value to use, or throws. */
type Rule<Name extends SettingName> = (value: Settings[Name], locationSettings: Settings) => Settings[Name];

/** Returns `value`, or throws `reason` if `isWrong`. */
function rejectIf<T>(isWrong: boolean, reason: string, value: T): T {
  if (isWrong) throw appError(reason);
  return value;
}

const asWritten = <T>(value: T): T => value;

/** Makes the rule for a switch that a file may turn off, but may not turn on if the location has it off. */
const onlyOff =
  (name: 'parent' | 'listHeader' | 'listReadme' | 'viewer') =>
  (isOn: boolean, locationSettings: Settings): boolean =>
    rejectIf(isOn && !locationSettings[name], 'the location has turned this off', isOn);

/**
 * The rule for header, README and footer, which must be text files in the directory itself. Each plain name is turned
 * into a glob, such as `README.m[d]`, because a glob finds only files that are listed, and what it finds is never
 * treated as HTML.
 */
function documentNames(names: string[]): string[] {
  return names.map((name) => {
    const isText = name.search(/\.(?:md|markdown|txt|nfo|diz)$|^(?:readme|header|footer)$/i) >= 0;
    rejectIf(
      !isText || name.includes('/'),
      'expected names of files here that end in .md, .markdown, .txt, .nfo or .diz',
      name,
    );
    return hasWildcard(name) ? name : `${name.slice(0, -1)}[${name.slice(-1)}]`;
  });
}

const RULES: { [Name in OverriddenName]: Rule<Name> } = {
  title: asWritten,
  sort: (order, { columns }) =>
    rejectIf(
      order !== undefined && !['natural', 'version', 'type', ...columns].includes(order.key),
      'the location has no such column',
      order,
    ),
  hide: asWritten,
  columns: (columns, locationSettings) =>
    rejectIf(
      !columns.includes('name') ||
        columns.some((name, at) => columns.indexOf(name) < at || !['type', ...locationSettings.columns].includes(name)),
      `expected "name" and any of the location's own columns, or "type", each once`,
      columns,
    ),
  descriptions: asWritten,
  icons: (icons) =>
    rejectIf(
      icons.some(({ value }) => isIconUrl(value)),
      'expected built-in icons only',
      icons,
    ),
  header: documentNames,
  readme: documentNames,
  footer: documentNames,
  listHeader: onlyOff('listHeader'),
  listReadme: onlyOff('listReadme'),
  parent: onlyOff('parent'),
  view: asWritten,
  viewer: onlyOff('viewer'),
  directoriesFirst: asWritten,
  pageSize: (size, { pageSize }) =>
    rejectIf((size || Infinity) > (pageSize || Infinity), `expected at most the location's ${pageSize}`, size),
  sizes: asWritten,
  timeFormat: (format) =>
    rejectIf(
      format.source.length > MAX_TIME_FORMAT_LENGTH,
      `it is limited to ${MAX_TIME_FORMAT_LENGTH} characters`,
      format,
    ),
  language(code, { languagePath }) {
    rejectIf(code === 'auto', 'expected the code of one language', code);
    // This throws if there are no translations for the language.
    chooseTranslations(code, languagePath, '');
    return code;
  },
};

/** Converts a name as a file spells it, such as `page_size`, to its key in `Settings`, such as `pageSize`. */
export function settingNamed(name: Overridable): OverriddenName {
  return name.replace(/_(\w)/, (_, letter: string) => letter.toUpperCase()) as OverriddenName;
}

/** Parses and checks the value that a file gives a setting. It throws an error that says what is wrong with it. */
export function parseOverrideValue<Name extends OverriddenName>(
  name: Name,
  text: string,
  locationSettings: Settings,
): Settings[Name] {
  'use lazy';
  if (text === '') throw appError('it needs a value');
  if (text.length > MAX_VALUE_LENGTH) throw appError(`a value is limited to ${MAX_VALUE_LENGTH} characters`);
  const { parser } = definitionOf(name);
  const value = parser.parse(parser.isList && name !== 'columns' ? text : unquoted(text), ANY_SPACE) as Settings[Name];
  return RULES[name](value, locationSettings);
}
