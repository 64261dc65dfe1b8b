// Derives the names of the settings and of their nginx variables from the table of settings, during the build.
import { SETTINGS, TOPICS, type SettingName } from './table';

export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

/** The settings grouped under their headings, for the reference page and the command line's help. */
export const NAMES_BY_TOPIC = Object.entries(TOPICS).map(([topic, rows]) => ({
  topic,
  names: Object.keys(rows()) as SettingName[],
}));

/** The index of each setting's topic, in the order of `SETTING_NAMES`. */
export const TOPIC_INDEXES = SETTING_NAMES.map((name) => NAMES_BY_TOPIC.findIndex(({ names }) => names.includes(name)));

/** The nginx variable of each setting, in the same order: `cacheTtl` is `autols_cache_ttl`. */
export const VARIABLE_NAMES = SETTING_NAMES.map((name) =>
  name === 'enabled' ? 'autols' : `autols_${name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}`,
);

// These indexes pick single values from an array in the order of `SETTING_NAMES`, without parsing any settings.
export const INDEX_OF_CACHE = SETTING_NAMES.indexOf('cache');
export const INDEX_OF_LANGUAGE = SETTING_NAMES.indexOf('language');
