// Offers each setting as a command-line flag, such as `--time-format` for `$autols_time_format`. The flags are turned
// back into nginx variables, so that the commands read their settings with the same code as the module.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { resolve } from 'node:path';
import { NAMES_BY_TOPIC, SETTING_NAMES } from '../../config/settings/names.baked';
import { absolutePath, toggle } from '../../config/settings/parsers';
import { variableOf, type Variables } from '../../config/settings/read';
import { SETTINGS, type SettingName } from '../../config/settings/table';
import { messageOf } from '../../platform/errors';

function flagOf(name: SettingName): string {
  return `--${variableOf(name).replace('autols_', '').replaceAll('_', '-')}`;
}

/** Resolves a relative path. Settings accept only absolute paths, but relative ones are natural on a command line. */
function withAbsolutePath(name: SettingName, text: string): string {
  const isPath =
    SETTINGS[name].parser === absolutePath ||
    (name === 'cache' && text !== 'off') ||
    (name === 'rules' && text.includes('/'));
  return isPath && text !== '' ? resolve(text) : text;
}

/** Runs a parser of settings, and turns its error into one that commander reports as wrong usage. */
export function parseArgument<T>(parse: (text: string) => T, text: string): T {
  try {
    return parse(text);
  } catch (error) {
    throw new InvalidArgumentError(`${messageOf(error).replace(/^./, (first) => first.toUpperCase())}.`);
  }
}

/**
 * Adds a flag for each setting except those in `leftOut`. An on/off setting gets `--name` and `--no-name`, of which the
 * help shows the one that changes the default. Repeating the flag of a list extends the list.
 */
export function addSettingFlags(command: Command, leftOut: readonly SettingName[] = []): Command {
  for (const name of SETTING_NAMES.filter((candidate) => !leftOut.includes(candidate))) {
    command.optionsGroup(`${NAMES_BY_TOPIC.find(({ names }) => names.includes(name))?.topic ?? ''}:`);
    const { parser, fallback, help } = SETTINGS[name];
    const flag = flagOf(name);
    // The help of a setting is Markdown, whose backticks and hyperlinks are of no use in a terminal.
    const plainHelp = help.replaceAll('`', "'").replace(/\[(.*?)\]\(.*?\)/g, '$1');
    const description = plainHelp + (fallback ? ` (default: ${fallback})` : '');
    if (parser === toggle) {
      command.addOption(new Option(flag, description).hideHelp(fallback === 'on'));
      command.addOption(
        new Option(flag.replace('--', '--no-'), `Switches off: "${plainHelp}"`).hideHelp(fallback === 'off'),
      );
      continue;
    }
    const parseFlag = (text: string, earlier: string | undefined): string => {
      const value = parser.isList && earlier ? `${earlier} ${text}` : withAbsolutePath(name, text);
      parseArgument((whole): unknown => parser.parse(whole), value);
      return value;
    };
    const placeholder = parser.isList ? 'list' : parser.syntax.length > 24 ? 'value' : parser.syntax.toLowerCase();
    command.addOption(new Option(`${flag} <${placeholder}>`, description).argParser(parseFlag));
  }
  return command.addHelpText('after', '\nEach setting is described in docs/settings.md.');
}

/** Returns the settings that were given as flags, as the nginx variables that they stand for. */
export function variablesFrom(command: Command): Variables {
  const variables: Variables = {};
  for (const name of SETTING_NAMES) {
    // The variable of the setting "enabled" is plain $autols, so its flag is --autols.
    const key = name === 'enabled' ? 'autols' : name;
    if (command.getOptionValueSource(key) !== 'cli') continue;
    const value = command.getOptionValue(key) as string | boolean;
    variables[variableOf(name)] = typeof value === 'string' ? value : value ? 'on' : 'off';
  }
  return variables;
}
