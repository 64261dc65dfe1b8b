import { say, type Words } from '../../config/language/words';
import type { Overridable } from '../../config/settings/choices';
import { ORDER_NAMES } from '../../config/settings/orders';
import { SETTINGS, type Settings } from '../../config/settings/table';
import type { Offer } from '../../listing/model/listing';
import { overrideValue, settingNamed } from '../../listing/overrides/rules';
import {
  isCumulative,
  MAX_OVERRIDES_SIZE,
  MAX_PATTERNS,
  OVERRIDES_FILE,
  parseLine,
  unquoted,
} from '../../listing/overrides/syntax';
import { messageOf, refusal } from '../../platform/fault';
import { oneLine } from '../../platform/text/escape';
import type { Editable } from './file';
import type { Changes } from './lines';
import type { Field } from './state';

export function settingsFileOf({ directory }: Offer): Editable {
  return { path: directory.realPath + OVERRIDES_FILE, limit: MAX_OVERRIDES_SIZE };
}

export function fieldsIn(text: string, operator: Settings, words: Words): Field[] {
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
    const values = lines.map((line) => (line?.name === name ? line.value : '')).filter(Boolean);
    const orders =
      name === 'sort' ? [...ORDER_NAMES, ...ORDER_NAMES.map((order) => `${order}_desc`)].sort() : undefined;
    const choices = orders ?? (syntax.search(/^[a-z|]+$/) === 0 ? syntax.split('|') : []);
    const value = isCumulative(name) ? values.join(' ') : unquoted(values.pop() ?? '');
    return {
      name,
      label: say(words, `setting-${name.replace('_', '-')}`),
      value,
      example: examples[name] ?? '',
      choices: choices.filter((choice) => problemOf(name, choice, operator) === undefined),
    };
  });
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

/** An empty value takes a setting out of the file. */
export function setting(values: Record<string, string>, operator: Settings, lines: string[]): Changes {
  const changes: Changes = { replaced: [], added: [] };
  const names = lines.map((line) => parseLine(line)?.name);
  for (const name of Object.keys(values)) {
    const value = values[name].trim();
    const problem = problemOf(name, value, operator);
    if (problem !== undefined) throw refusal(400, oneLine(`${name}: ${problem}`));
    const text = value && `${name}${parseLine(`${name} ${value}`)?.value === value ? '' : ' ='} ${value}`;
    const first = names.indexOf(name);
    if (first < 0 && text !== '') changes.added.push(text);
    names.forEach((other, line) => {
      if (other === name) changes.replaced.push({ line, text: line === first ? text : '' });
    });
  }
  return changes;
}
