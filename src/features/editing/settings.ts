// Builds the fields of the settings form, and works out how saving them changes the lines of a `.autols` file.
import { translate, type Translations } from '../../config/language/translations';
import type { Overridable } from '../../config/settings/choices';
import { ORDER_NAMES } from '../../config/settings/orders';
import { definitionOf } from '../../config/settings/definition';
import type { Settings } from '../../config/settings/table';
import type { VisibleDirectory } from '../../listing/model/listing';
import { parseOverrides } from '../../listing/overrides/file';
import { parseOverrideValue, settingNamed } from '../../listing/overrides/allowed-values';
import {
  isCumulative,
  MAX_OVERRIDES_SIZE,
  MAX_PATTERNS,
  OVERRIDES_FILE,
  parseLine,
  unquoted,
  type Line,
} from '../../listing/overrides/syntax';
import { isAppError, messageOf, publicError } from '../../platform/errors';
import { oneLine } from '../../platform/text/escaping/escape';
import type { EditableFile } from './file';
import { splitHideField } from './hide';
import { requireOneLine, type Changes } from './lines';
import type { Field } from './state';

export function settingsFileFor({ directory }: VisibleDirectory): EditableFile {
  return { path: directory.realPath + OVERRIDES_FILE, limit: MAX_OVERRIDES_SIZE };
}

/** Returns a field for each setting that `$autols_overrides` allows, with its value from the file's `text`. */
export function formFields(text: string, locationSettings: Settings, translations: Translations): Field[] {
  const lines = text.split('\n').map(parseLine);
  const examples: Partial<Record<Overridable, string>> = {
    hide: "*.bak 'first drafts'",
    columns: locationSettings.columns.join(' '),
    descriptions: "'*.iso=Disc image'",
    icons: '*.patch=code',
    header: 'HEADER.md',
    readme: 'README.md',
    footer: 'FOOTER.md',
    page_size: '100',
    time_format: '%e %b %Y',
    language: 'de',
  };
  return locationSettings.overrides.map((name) => {
    const { syntax } = definitionOf(settingNamed(name)).parser;
    const orders =
      name === 'sort' ? [...ORDER_NAMES, ...ORDER_NAMES.map((order) => `${order}_desc`)].sort() : undefined;
    // A setting whose syntax is a list of words, such as "on|off", is offered as a choice.
    const choices = orders ?? (syntax.search(/^[a-z|]+$/) === 0 ? syntax.split('|') : []);
    return {
      name,
      label: translate(translations, `setting-${name.replace('_', '-')}`),
      value: fieldValue(name, lines),
      isList: isCumulative(name),
      example: examples[name] ?? '',
      choices: choices.filter((choice) => findProblem(name, choice, locationSettings) === undefined),
    };
  });
}

function valuesOf(name: string, lines: (Line | undefined)[]): string[] {
  return lines.map((line) => (line?.name === name ? line.value : '')).filter(Boolean);
}

/** Returns what the form shows: all the values of a cumulative setting, and the last value of any other. */
function fieldValue(name: string, lines: (Line | undefined)[]): string {
  const values = valuesOf(name, lines);
  return isCumulative(name) ? values.join(' ') : unquoted(values.pop() ?? '');
}

/** Returns why a `.autols` file may not set this value, or undefined if it may. */
function findProblem(name: string, value: string, locationSettings: Settings): string | undefined {
  const allowed = locationSettings.overrides.find((other) => other === name);
  if (!allowed) return '$autols_overrides does not allow it';
  try {
    const parsed = value === '' ? undefined : parseOverrideValue(settingNamed(allowed), value, locationSettings);
    return Array.isArray(parsed) && parsed.length > MAX_PATTERNS
      ? `it is limited to ${MAX_PATTERNS} patterns`
      : undefined;
  } catch (error) {
    // The error for a language file contains its path on the server, which the editor must not see.
    return name === 'language' ? 'there is no such language here' : messageOf(error);
  }
}

/**
 * Returns the changes to the file's lines that save `values`. An empty value removes a setting from the file. A value
 * that is still as the form showed it leaves its lines untouched.
 */
export function settingChanges(values: Record<string, string>, locationSettings: Settings, written: string[]): Changes {
  const changes: Changes = { replaced: [], added: [] };
  const lines = written.map(parseLine);
  for (const name of Object.keys(values)) {
    const value = values[name].trim();
    if (locationSettings.overrides.some((other) => other === name) && value === fieldValue(name, lines).trim())
      continue;
    requireOneLine(value);
    const oldValues = valuesOf(name, lines);
    const newValues =
      name === 'hide' ? hideValues(value, oldValues, locationSettings) : [requireValid(name, value, locationSettings)];
    replaceLines(changes, name, newValues.filter(Boolean), lines);
  }
  return changes;
}

function requireValid(name: string, value: string, locationSettings: Settings): string {
  const problem = findProblem(name, value, locationSettings);
  if (problem !== undefined) throw publicError(400, oneLine(`${name}: ${problem}`));
  return value;
}

/** Returns the values of the `hide` lines. The field may be longer than a line may be, so the lines are checked. */
function hideValues(field: string, oldValues: string[], locationSettings: Settings): string[] {
  const isValid = (value: string): boolean => findProblem('hide', value, locationSettings) === undefined;
  // An invalid line hides everything. Joined with the others it may happen to parse, but that does not fix it, so it is
  // refused for as long as the field still contains it.
  for (const value of oldValues) if (` ${field} `.includes(` ${value} `)) requireValid('hide', value, locationSettings);
  try {
    const values = splitHideField(field, oldValues.filter(isValid)).map((value) =>
      requireValid('hide', value, locationSettings),
    );
    const source = values.map((value) => formatLine('hide', value)).join('\n');
    const warning = field === '' ? undefined : parseOverrides(source, '', locationSettings).warnings.shift();
    if (warning) throw publicError(400, oneLine(warning.message.split(';')[0]));
    return values;
  } catch (error) {
    throw isAppError(error) && error.isPublic ? error : publicError(400, oneLine(`hide: ${messageOf(error)}`));
  }
}

/** Writes a line, with "=" after the name only where the value would be parsed differently without it. */
function formatLine(name: string, value: string): string {
  return `${name}${parseLine(`${name} ${value}`)?.value === value ? '' : ' ='} ${value}`;
}

/**
 * Records the changes for one setting. A line whose value is still wanted stays as it was written. New values replace
 * the other lines, and any that are left over are appended.
 */
function replaceLines(changes: Changes, name: string, values: string[], lines: (Line | undefined)[]): void {
  const missing = values.slice();
  const freeLines: number[] = [];
  lines.forEach((line, index) => {
    if (line?.name !== name) return;
    const wantedAt = missing.indexOf(line.value);
    if (wantedAt < 0) freeLines.push(index);
    else missing.splice(wantedAt, 1);
  });
  const texts = missing.map((value) => formatLine(name, value));
  for (const index of freeLines) changes.replaced.push({ line: index, text: texts.shift() ?? '' });
  changes.added.push(...texts);
}
