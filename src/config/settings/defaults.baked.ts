// Parses the default of every setting during the build, once for each theme, so that a request parses only the settings
// that the operator has set. Each export is a function that returns a new object, which the caller may change.
import type { Theme } from './choices';
import { SETTINGS, type Settings } from './table';

function defaultsFor(theme: Theme | undefined): () => Settings {
  const parsed: Record<string, unknown> = {};
  for (const [name, { parser, fallback, byTheme }] of Object.entries(SETTINGS))
    parsed[name] = parser.parse((theme && byTheme?.[theme]) ?? fallback);
  return () => Object.assign({}, parsed) as Settings;
}

export const modernDefaults = defaultsFor('modern');
export const classicDefaults = defaultsFor('classic');
export const autoindexDefaults = defaultsFor('autoindex');
export const fancyindexDefaults = defaultsFor('fancyindex');
export const apacheDefaults = defaultsFor('apache');
/** These defaults apply with the operator's own template, where no theme is in use. */
export const plainDefaults = defaultsFor(undefined);

export const DEFAULT_THEME = plainDefaults().theme;
