// The fields of the settings form, and how saving them changes the lines of a `.autols` file.
import { translate, type Translations } from '../../config/language/translations';
import type { Overridable } from '../../config/settings/choices';
import { ORDER_NAMES } from '../../config/settings/orders';
import { SETTINGS, type Settings } from '../../config/settings/table';
import type { VisibleDirectory } from '../../listing/model/listing';
import { parseOverrides } from '../../listing/overrides/file';
import { overrideValue, settingNamed } from '../../listing/overrides/rules';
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
import type { Editable } from './file';
import { hideLines } from './hide';
import { requireOneLine, type Changes } from './lines';
import type { Field } from './state';

export function settingsFileOf({ directory }: VisibleDirectory): Editable {
  return { path: directory.realPath + OVERRIDES_FILE, limit: MAX_OVERRIDES_SIZE };
}

export function fieldsIn(text: string, operator: Settings, translations: Translations): Field[] {
  const lines = text.split('\n').map(parseLine);
  const examples: Partial<Record<Overridable, string>> = {
    hide: "*.bak 'first drafts'",
    columns: operator.columns.join(' '),
    descriptions: "'*.iso=Disc image'",
    icons: '*.patch=code',
    header: 'HEADER.md',
    readme: 'README.md',
    footer: 'FOOTER.md',
    page_size: '100',
    time_format: '%e %b %Y',
    language: 'de',
  };
  return operator.overrides.map((name) => {
    const { syntax } = SETTINGS[settingNamed(name)].parser;
    const orders =
      name === 'sort' ? [...ORDER_NAMES, ...ORDER_NAMES.map((order) => `${order}_desc`)].sort() : undefined;
    const choices = orders ?? (syntax.search(/^[a-z|]+$/) === 0 ? syntax.split('|') : []);
    return {
      name,
      label: translate(translations, `setting-${name.replace('_', '-')}`),
      value: fieldValue(name, lines),
      isList: isCumulative(name),
      example: examples[name] ?? '',
      choices: choices.filter((choice) => problemOf(name, choice, operator) === undefined),
    };
  });
}

function valuesOf(name: string, lines: (Line | undefined)[]): string[] {
  return lines.map((line) => (line?.name === name ? line.value : '')).filter(Boolean);
}

function fieldValue(name: string, lines: (Line | undefined)[]): string {
  const values = valuesOf(name, lines);
  return isCumulative(name) ? values.join(' ') : unquoted(values.pop() ?? '');
}

function problemOf(name: string, value: string, operator: Settings): string | undefined {
  const allowed = operator.overrides.find((other) => other === name);
  if (!allowed) return '$autols_overrides does not allow it';
  try {
    const parsed = value === '' ? undefined : overrideValue(settingNamed(allowed), value, operator);
    return Array.isArray(parsed) && parsed.length > MAX_PATTERNS
      ? `it is limited to ${MAX_PATTERNS} patterns`
      : undefined;
  } catch (error) {
    // That of a language file names its path.
    return name === 'language' ? 'there is no such language here' : messageOf(error);
  }
}

/** An empty value takes a setting out of the file. A value that is as the form showed it leaves its lines alone. */
export function setting(values: Record<string, string>, operator: Settings, written: string[]): Changes {
  const changes: Changes = { replaced: [], added: [] };
  const lines = written.map(parseLine);
  for (const name of Object.keys(values)) {
    const value = values[name].trim();
    if (operator.overrides.some((other) => other === name) && value === fieldValue(name, lines).trim()) continue;
    requireOneLine(value);
    const oldValues = valuesOf(name, lines);
    const newValues = name === 'hide' ? hideValues(value, oldValues, operator) : [checked(name, value, operator)];
    replaceLines(changes, name, newValues.filter(Boolean), lines);
  }
  return changes;
}

function checked(name: string, value: string, operator: Settings): string {
  const problem = problemOf(name, value, operator);
  if (problem !== undefined) throw publicError(400, oneLine(`${name}: ${problem}`));
  return value;
}

/** The field may be longer than one line may be, so it is the lines made from it that are checked. */
function hideValues(field: string, oldValues: string[], operator: Settings): string[] {
  const isSound = (value: string): boolean => problemOf('hide', value, operator) === undefined;
  // A faulty line hides everything. Joined with the others it may happen to parse, but that does not make it fixed.
  for (const value of oldValues) if (` ${field} `.includes(` ${value} `)) checked('hide', value, operator);
  try {
    const values = hideLines(field, oldValues.filter(isSound)).map((value) => checked('hide', value, operator));
    const source = values.map((value) => lineFor('hide', value)).join('\n');
    const warning = field === '' ? undefined : parseOverrides(source, '', operator).warnings.shift();
    if (warning) throw publicError(400, oneLine(warning.message.split(';')[0]));
    return values;
  } catch (error) {
    throw isAppError(error) && error.isPublic ? error : publicError(400, oneLine(`hide: ${messageOf(error)}`));
  }
}

function lineFor(name: string, value: string): string {
  return `${name}${parseLine(`${name} ${value}`)?.value === value ? '' : ' ='} ${value}`;
}

/** A line whose value is still wanted stays as it was written. New values take the places of the others. */
function replaceLines(changes: Changes, name: string, values: string[], lines: (Line | undefined)[]): void {
  const missing = values.slice();
  const freePlaces: number[] = [];
  lines.forEach((line, place) => {
    if (line?.name !== name) return;
    const wantedAt = missing.indexOf(line.value);
    if (wantedAt < 0) freePlaces.push(place);
    else missing.splice(wantedAt, 1);
  });
  const texts = missing.map((value) => lineFor(name, value));
  for (const place of freePlaces) changes.replaced.push({ line: place, text: texts.shift() ?? '' });
  changes.added.push(...texts);
}
