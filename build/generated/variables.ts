// Generates src/hosts/nginx/setting-values.ts, which reads the nginx variables of all settings in a single expression.
import { VARIABLE_NAMES } from '../../src/config/settings/names.baked';

export function settingsReader(): string {
  return `// Written by "npm run generate" from the table of settings.

/** In one expression, which takes the built-in engine less than half the time of a loop over the names. */
export function settingValues<T>(from: Record<string, T>): T[] {
  return [
${VARIABLE_NAMES.map((name) => `    from.${name},`).join('\n')}
  ];
}
`;
}
