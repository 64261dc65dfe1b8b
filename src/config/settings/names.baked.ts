import { SETTINGS, TOPICS, type SettingName } from './table';

export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

export const NAMES_BY_TOPIC = Object.entries(TOPICS).map(([topic, settings]) => ({
  topic,
  names: Object.keys(settings) as SettingName[],
}));

/** The nginx variable of each setting, in the same order: `cacheTtl` is `autols_cache_ttl`. */
export const VARIABLE_NAMES = SETTING_NAMES.map((name) =>
  name === 'enabled' ? 'autols' : `autols_${name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}`,
);

export const INDEX_OF_CACHE = SETTING_NAMES.indexOf('cache');
export const INDEX_OF_LANGUAGE = SETTING_NAMES.indexOf('language');
