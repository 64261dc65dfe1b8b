// Translates the options of lighttpd's mod_dirlisting and mod_indexfile into settings.
import { existsSync } from 'node:fs';
import { isHtmlName } from '../../../../listing/file-types';
import type { LocationSettings } from '../model';
import { ignorePatternForName } from '../patterns';
import { isDisabled, isEnabled, isUnknown, textsIn, type Option } from './values';

export const ACTIVATE = 'dir-listing.activate';
export const INDEX = 'index-file.names';

/** The options in force, by name. */
export type OptionsInForce = Map<string, Option>;

/** Adds one option to the settings. Returns false if the option may hide something and could not be translated. */
type Translator = (settings: LocationSettings, from: Option, inForce: OptionsInForce) => boolean;

/** Makes the translator for an option that decides only how the page looks, and so can be dropped if it is unknown. */
function cosmetic(translate: (settings: LocationSettings, from: Option, inForce: OptionsInForce) => void): Translator {
  return (settings, from, inForce) => {
    if (isUnknown(from.value)) settings.notes.dropped(from, from.value.unknown);
    else translate(settings, from, inForce);
    return true;
  };
}

/** Makes the translator for an option that hides entries when it is enabled. `name` is the setting that shows them. */
function hiding(name: 'dotfiles' | 'listReadme' | 'listHeader'): Translator {
  return (settings, from) => settings.set(name, isDisabled(from)) && (isDisabled(from) || isEnabled(from));
}

/**
 * Translates `show-header` or `show-readme`, together with the `encode-` option that says whether its HTML is escaped.
 */
function translateHeaderOrReadme(settings: LocationSettings, role: 'header' | 'readme', inForce: OptionsInForce): void {
  const from = inForce.get(`dir-listing.show-${role}`);
  if (!from) return;
  settings.set(role, 'off');
  if (isDisabled(from) || isUnknown(from.value)) return;
  const name = isEnabled(from) ? `${role.toUpperCase()}.txt` : from.args.join('');
  const encoding = inForce.get(`dir-listing.encode-${role}`);
  const isEscapedHtml = isHtmlName(name) && !isDisabled(encoding);
  if (encoding && isDisabled(encoding) && !isHtmlName(name))
    settings.notes.dropped(encoding, `${name} is not inserted as HTML; only a name that ends in .html is`);

  if (!name.includes('/')) {
    // autols never inserts a file that a glob matched as HTML, so a file that was escaped is named by a glob.
    const glob = name.replace(/[[*?]/g, '[$&]');
    settings.add(role, [isEscapedHtml ? glob.replace(/.$/, '[$&]') : glob], from);
  } else if (!name.startsWith('/')) {
    settings.notes.dropped(from, `$autols_${role} takes a name in the listed directory, or an absolute path`);
  } else if (isEscapedHtml) {
    settings.notes.dropped(from, 'lighttpd showed its source, but autols would insert it as HTML');
  } else if (!existsSync(name)) {
    settings.notes.dropped(from, `there is no such file here; once there is, set $autols_${role} to it`);
  } else {
    settings.add(role, [name], from);
  }
}

const TRANSLATORS = new Map<string, Translator>(
  Object.entries({
    [ACTIVATE]: (settings, from) => settings.set('enabled', isEnabled(from)) && (isEnabled(from) || isDisabled(from)),
    [INDEX]: (settings, from) => {
      const names = textsIn(from);
      return names !== undefined && settings.set('index', 'off') && settings.add('index', names, from);
    },
    'dir-listing.exclude': (settings, from) => {
      const patterns = textsIn(from)?.map((pattern) => ignorePatternForName(pattern, false));
      settings.values.set('ignores', '');
      return patterns !== undefined && settings.add('ignores', patterns, from);
    },
    'dir-listing.hide-dotfiles': hiding('dotfiles'),
    'dir-listing.hide-readme-file': hiding('listReadme'),
    'dir-listing.hide-header-file': hiding('listHeader'),
    'dir-listing.show-readme': cosmetic((settings, _, inForce) => translateHeaderOrReadme(settings, 'readme', inForce)),
    'dir-listing.show-header': cosmetic((settings, _, inForce) => translateHeaderOrReadme(settings, 'header', inForce)),
    'dir-listing.encode-readme': cosmetic((settings, _, inForce) =>
      translateHeaderOrReadme(settings, 'readme', inForce),
    ),
    'dir-listing.encode-header': cosmetic((settings, _, inForce) =>
      translateHeaderOrReadme(settings, 'header', inForce),
    ),
    'dir-listing.external-css': cosmetic((settings, from) => {
      if (from.value !== '') settings.addAsset('CSSSource', from.args.join(''), from);
    }),
    'dir-listing.external-js': cosmetic((settings, from) => {
      if (from.value !== '') settings.addAsset('JSSource', from.args.join(''), from);
    }),
    'dir-listing.encoding': cosmetic((settings, from) => settings.set('charset', from.args.join(''), from)),
    'dir-listing.set-footer': cosmetic((settings, from) =>
      settings.add('variables', [`Footer=${from.args.join('')}`], from),
    ),
    'dir-listing.auto-layout': cosmetic(({ notes }, from) => {
      if (isDisabled(from))
        notes.dropped(from, 'the theme frames the page; use $autols_template_path for a layout of your own');
    }),
    'dir-listing.sort': cosmetic(({ notes }, from) => {
      if (isDisabled(from)) notes.dropped(from, 'autols always sorts');
    }),
    'dir-listing.cache': cosmetic((settings, from) => {
      const maxAge = from.args.indexOf('max-age');
      settings.set('cacheTtl', `${maxAge < 0 ? 15 : from.args[maxAge + 1]}s`, from);
      if (from.args.includes('path'))
        settings.notes.dropped(from, 'the path is not reused; autols has its own cache directory');
    }),
  } satisfies Record<string, Translator>),
);

/** Whether this file translates the option. */
export function isListingOption(name: string): boolean {
  return TRANSLATORS.has(name);
}

/** Whether the option affects which directories, names or texts a visitor sees, rather than only how they look. */
export function decidesWhatIsShown(name: string): boolean {
  return name === INDEX || /^dir-listing\.(?:activate|exclude|hide-|show-|encode-)/.test(name);
}

/** Adds one option to the settings. Returns false if the option may hide something and could not be translated. */
export function translateOption(
  settings: LocationSettings,
  name: string,
  option: Option,
  inForce: OptionsInForce,
): boolean {
  return TRANSLATORS.get(name)?.(settings, option, inForce) ?? false;
}
