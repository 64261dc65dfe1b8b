// Turns the texts of the `$autols_*` variables into typed settings. A variable that is empty or unset gets its default,
// which may depend on the theme.
import { appError, messageOf } from '../../platform/errors';
import { useEncoding } from '../../platform/text/encoding/legacy';
import type { Theme } from './choices';
import {
  apacheDefaults,
  autoindexDefaults,
  classicDefaults,
  DEFAULT_THEME,
  fancyindexDefaults,
  modernDefaults,
  plainDefaults,
} from './defaults.baked';
import { SETTING_NAMES, VARIABLE_NAMES } from './names.baked';
import { definitionOf } from './definition';
import type { SettingName, Settings } from './table';

/** The texts of nginx variables by their names without the `$`, such as `autols_theme`. */
export type Variables = Record<string, string | undefined>;

const DEFAULTS: Record<Theme, () => Settings> = {
  modern: modernDefaults,
  classic: classicDefaults,
  autoindex: autoindexDefaults,
  fancyindex: fancyindexDefaults,
  apache: apacheDefaults,
};

/** Returns the name of a setting's nginx variable, without the `$`. */
export function variableOf(name: SettingName): string {
  return VARIABLE_NAMES[SETTING_NAMES.indexOf(name)];
}

/** Parses the text of one setting. If it is wrong, the error names the variable and quotes the text. */
export function parseSetting<Name extends SettingName>(name: Name, text: string): Settings[Name] {
  try {
    return definitionOf(name).parser.parse(text.trim()) as Settings[Name];
  } catch (error) {
    const shown = text.length > 80 ? `${text.slice(0, 80)}…` : text;
    throw appError(`$${variableOf(name)} "${shown}": ${messageOf(error)}`);
  }
}

/** Reads a single setting. It ignores the defaults of themes, so use it only for a setting that has none. */
export function readSetting<Name extends SettingName>(name: Name, variables: Variables): Settings[Name] {
  const text = variables[variableOf(name)]?.trim();
  return text ? parseSetting(name, text) : plainDefaults()[name];
}

/** Returns the text that applies for each setting, be it set or a default, in the order of `SETTING_NAMES`. */
export function effectiveTexts(variables: Variables): string[] {
  const theme = builtInTheme(variables);
  return SETTING_NAMES.map((name, index) => {
    const { fallback, byTheme } = definitionOf(name);
    return variables[VARIABLE_NAMES[index]]?.trim() || ((theme && byTheme?.[theme]) ?? fallback);
  });
}

/** Returns undefined if the operator's own template is used instead of a theme. */
function builtInTheme(variables: Variables): Theme | undefined {
  if (variables.autols_template_path?.trim()) return undefined;
  const text = variables.autols_theme?.trim();
  return text ? parseSetting('theme', text) : DEFAULT_THEME;
}

/** Reads all settings, and throws for the first that is wrong. Unlike `activateSettings`, it has no side effect. */
export function readSettings(variables: Variables): Settings {
  const theme = builtInTheme(variables);
  const settings = theme ? DEFAULTS[theme]() : plainDefaults();
  for (const variable of Object.keys(variables)) {
    const name = SETTING_NAMES[VARIABLE_NAMES.indexOf(variable)] as SettingName | undefined;
    const text = variables[variable]?.trim();
    if (name && text) (settings as Record<string, unknown>)[name] = parseSetting(name, text);
  }
  if (!settings.columns.includes('name') || settings.columns.some((name, at, all) => all.indexOf(name) < at)) {
    throw appError(`$autols_columns "${settings.columns.join(' ')}": expected "name" among them, and none twice`);
  }
  return settings;
}

/**
 * Reads the settings that a request or a command runs with, and puts `$autols_encoding` into force for all that
 * follows. Nothing else sets that encoding; platform/text/encoding/legacy.ts explains why it is not passed along.
 */
export function activateSettings(variables: Variables): Settings {
  const settings = readSettings(variables);
  useEncoding(settings.encoding);
  return settings;
}
