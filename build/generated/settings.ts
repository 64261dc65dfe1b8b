import { readFileSync } from 'node:fs';
import { SETTING_NAMES } from '../../src/settings/names.baked';
import { variableOf } from '../../src/settings/read';
import { SETTINGS } from '../../src/settings/table';

const code = (text: string): string => `\`${text.replaceAll('|', '\\|')}\``;

/** docs/settings.md, with its table brought up to date. */
export function settingsPage(): string {
  const rows = SETTING_NAMES.map((name) => {
    const { parser, fallback, byTheme = {}, help } = SETTINGS[name];
    const themed = Object.entries(byTheme).map(([theme, text]) => `${code(text)} in ${theme}`);
    const defaults = [...(fallback ? [code(fallback)] : []), ...themed].join('; ');
    return `| ${code(`$${variableOf(name)}`)} | ${code(parser.syntax)} | ${defaults} | ${help} |\n`;
  });
  const table = `| Variable | Values | Default | Meaning |\n|---|---|---|---|\n${rows.join('')}`;
  return readFileSync('docs/settings.md', 'utf8').replace(/^\| Variable \|.*\n(?:\|.*\n)*/m, () => table);
}
