// Takes the settings from the environment, and checks them with the code that a listing uses. The messages name nginx
// variables, as the module's do; setup.ts turns those into the names of the environment.
import { pathsNamedBy } from '../../checks/assignments';
import { chooseTranslations } from '../../config/language/choose';
import { SETTING_NAMES, VARIABLE_NAMES } from '../../config/settings/names.baked';
import { toggle } from '../../config/settings/parsers';
import { activateSettings, parseSetting, variableOf, type Variables } from '../../config/settings/read';
import type { Settings } from '../../config/settings/table';
import { readRules } from '../../features/rules/load';
import { templateSourceFor } from '../../output/template-file';
import { loadWithParts } from '../../output/template/parts';
import { mayAccess } from '../../platform/disk/untracked';
import { appError, messageOf, withPosition, type AppError } from '../../platform/errors';
import { toBytes } from '../../platform/text/encoding/bytes';
import { checkCache, whyUnreadable } from './directories';
import type { Environment } from './environment';

/** This limit on one value is in bytes. */
const MAX_VALUE_SIZE = 64 * 1024;

/** Returns the settings that the environment gives. As in nginx, an empty one counts as not set. */
export function variablesOf(environment: Environment): Variables {
  const variables: Variables = {};
  for (const variable of VARIABLE_NAMES) {
    const text = environment[variable.toUpperCase()];
    if (text?.trim()) variables[variable] = text;
  }
  return variables;
}

/** Throws if the text is no valid value for the setting, or names a file that workers cannot read. */
export function checkValue(variable: string, text: string): void {
  if (toBytes(text).length > MAX_VALUE_SIZE)
    throw appError(`$${variable} is over the limit of ${MAX_VALUE_SIZE / 1024} KiB`);
  const name = SETTING_NAMES[VARIABLE_NAMES.indexOf(variable)];
  const value = parseSetting(name, text);
  if (name === 'cache' && value !== 'off') checkCache(value as string);
  const position = { file: 'environment', line: 1, column: 1 };
  for (const path of pathsNamedBy({ variable: `$${variable}`, value: { text, position } }))
    if (!mayAccess(path, 'read')) throw appError(`$${variable} "${path}": ${whyUnreadable(path)}`);
}

/** Checks what depends on several settings, and loads the files that every listing will need. */
export function checkCombination(variables: Variables, warn: (message: string) => void): Settings {
  const settings = activateSettings(variables);
  chooseTranslations(settings.language, settings.languagePath, '');
  if (settings.templatePath !== '') checkTemplate(settings);
  if (settings.rules.startsWith('/'))
    for (const { message, position } of readRules(settings.rules).warnings) warn(withPosition(message, position));
  return settings;
}

function checkTemplate(settings: Settings): void {
  try {
    loadWithParts(settings.templatePath, templateSourceFor(settings));
  } catch (error) {
    throw appError(`$${variableOf('templatePath')}: ${withPosition(messageOf(error), (error as AppError).position)}`);
  }
}

/** Whether downloads of hidden files are to be refused, as with `autols serve --block-hidden`. */
export function readBlockHidden(environment: Environment): boolean {
  return readOwnVariable(environment, 'AUTOLS_BLOCK_HIDDEN', (text) => toggle.parse(text)) ?? false;
}

/** Reads a variable that the container has beside the settings. Returns undefined if it is empty or not set. */
export function readOwnVariable<T>(environment: Environment, name: string, parse: (text: string) => T): T | undefined {
  const text = environment[name]?.trim();
  try {
    return text ? parse(text) : undefined;
  } catch (error) {
    throw appError(`${name} "${text ?? ''}": ${messageOf(error)}`);
  }
}
