// What a `.autols` file may do with each setting. Anyone who can upload may have written it.
import { chooseTranslations } from '../../config/language/choose';
import type { Overridable } from '../../config/settings/choices';
import { isIconUrl } from '../../config/settings/parsers';
import { SETTINGS, type SettingName, type Settings } from '../../config/settings/table';
import { appError } from '../../platform/errors';
import { ANY_SPACE } from '../../platform/text/encoding/decode';
import { hasWildcard } from '../../platform/text/matching/glob';
import type { OverriddenName } from '../model/overrides';
import { MAX_VALUE_LENGTH, unquoted } from './syntax';

/** It stands in every row. */
const MAX_TIME_FORMAT_LENGTH = 64;

/** Gives the value to use, or throws. `operator` is what the location says. */
type Rule<Name extends SettingName> = (value: Settings[Name], operator: Settings) => Settings[Name];

function unless<T>(isWrong: boolean, reason: string, value: T): T {
  if (isWrong) throw appError(reason);
  return value;
}

const asWritten = <T>(value: T): T => value;

const onlyOff =
  (name: 'parent' | 'listHeader' | 'listReadme' | 'viewer') =>
  (isOn: boolean, operator: Settings): boolean =>
    unless(isOn && !operator[name], 'the location has turned this off', isOn);

/** As a glob, a name finds only files that are listed, and is never taken for HTML. */
function documents(names: string[]): string[] {
  return names.map((name) => {
    const isText = name.search(/\.(?:md|markdown|txt|nfo|diz)$|^(?:readme|header|footer)$/i) >= 0;
    unless(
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
    unless(
      order !== undefined && !['natural', 'version', 'type', ...columns].includes(order.key),
      'the location has no such column',
      order,
    ),
  hide: asWritten,
  columns: (columns, operator) =>
    unless(
      !columns.includes('name') ||
        columns.some((name, at) => columns.indexOf(name) < at || !['type', ...operator.columns].includes(name)),
      `expected "name" and any of the location's own columns, or "type", each once`,
      columns,
    ),
  descriptions: asWritten,
  icons: (icons) =>
    unless(
      icons.some(({ value }) => isIconUrl(value)),
      'expected built-in icons only',
      icons,
    ),
  header: documents,
  readme: documents,
  footer: documents,
  listHeader: onlyOff('listHeader'),
  listReadme: onlyOff('listReadme'),
  parent: onlyOff('parent'),
  viewer: onlyOff('viewer'),
  directoriesFirst: asWritten,
  pageSize: (size, { pageSize }) =>
    unless((size || Infinity) > (pageSize || Infinity), `expected at most the location's ${pageSize}`, size),
  sizes: asWritten,
  timeFormat: (format) =>
    unless(
      format.source.length > MAX_TIME_FORMAT_LENGTH,
      `it is limited to ${MAX_TIME_FORMAT_LENGTH} characters`,
      format,
    ),
  language(code, { languagePath }) {
    unless(code === 'auto', 'expected the code of one language', code);
    chooseTranslations(code, languagePath, '');
    return code;
  },
};

export function settingNamed(name: Overridable): OverriddenName {
  return name.replace(/_(\w)/, (_, letter: string) => letter.toUpperCase()) as OverriddenName;
}

/** Throws an error that says what is wrong with it. */
export function overrideValue<Name extends OverriddenName>(
  name: Name,
  text: string,
  operator: Settings,
): Settings[Name] {
  if (text === '') throw appError('it needs a value');
  if (text.length > MAX_VALUE_LENGTH) throw appError(`a value is limited to ${MAX_VALUE_LENGTH} characters`);
  const { parser } = SETTINGS[name];
  const value = parser.parse(parser.isList && name !== 'columns' ? text : unquoted(text), ANY_SPACE) as Settings[Name];
  return RULES[name](value, operator);
}
