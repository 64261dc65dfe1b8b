// Generates the tables in docs/settings.md from the table of settings.
import { readFileSync } from 'node:fs';
import type { Theme } from '../../src/config/settings/choices';
import { NAMES_BY_TOPIC } from '../../src/config/settings/names.baked';
import { variableOf } from '../../src/config/settings/read';
import { SETTINGS, type SettingName } from '../../src/config/settings/table';

/** Writes a text as inline code in a Markdown table, where a `|` has to be escaped. */
const code = (text: string): string => `\`${text.replaceAll('|', '\\|')}\``;

function rowOf(name: SettingName): string {
  const { parser, fallback, byTheme = {}, help } = SETTINGS[name];
  const themesWith = (text: string): string[] =>
    Object.keys(byTheme).filter((theme) => byTheme[theme as Theme] === text);
  const themed = [...new Set(Object.values(byTheme))].map((text) => `${code(text)} in ${themesWith(text).join(', ')}`);
  const defaults = [...(fallback ? [code(fallback)] : []), ...themed].join('; ');
  return `| ${code(`$${variableOf(name)}`)} | ${code(parser.syntax)} | ${defaults} | ${help} |\n`;
}

/** Returns docs/settings.md with its "Reference" section rewritten. The rest of the page is written by hand. */
export function settingsPage(): string {
  const tables = NAMES_BY_TOPIC.map(
    ({ topic, names }) =>
      `### ${topic}\n\n| Variable | Values | Default | Meaning |\n|---|---|---|---|\n${names.map(rowOf).join('')}\n`,
  );
  return readFileSync('docs/settings.md', 'utf8').replace(/(?<=^## Reference\n\n)[^]*?(?=^## )/m, () =>
    tables.join(''),
  );
}
