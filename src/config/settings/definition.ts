// Looks up a row of the table of settings for the nginx module, without building the whole table for every request.
import { SETTING_NAMES, TOPIC_INDEXES } from './names.baked';
import { TOPICS, type Setting, type SettingName } from './table';

type Rows = Record<string, Setting<unknown>>;

/** The rows of each topic that has been asked for. This is a pure cache. */
const rowsByTopic: (Rows | undefined)[] = [];

export function definitionOf(name: SettingName): Setting<unknown> {
  'use lazy';
  const topic = TOPIC_INDEXES[SETTING_NAMES.indexOf(name)];
  return (rowsByTopic[topic] ??= Object.values<() => Rows>(TOPICS)[topic]())[name];
}
