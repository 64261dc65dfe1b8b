import type { Theme } from './choices';
import { SETTINGS, type Settings } from './table';

function parsedFor(theme: Theme | undefined): () => Settings {
  const parsed: Record<string, unknown> = {};
  for (const [name, { parser, fallback, byTheme }] of Object.entries(SETTINGS))
    parsed[name] = parser.parse((theme && byTheme?.[theme]) ?? fallback);
  return () => Object.assign({}, parsed) as Settings;
}

export const modernDefaults = parsedFor('modern');
export const classicDefaults = parsedFor('classic');
export const autoindexDefaults = parsedFor('autoindex');
export const fancyindexDefaults = parsedFor('fancyindex');
export const apacheDefaults = parsedFor('apache');
export const plainDefaults = parsedFor(undefined);
