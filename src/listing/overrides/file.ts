// One `.autols` file.
import { OVERRIDABLE } from '../../config/settings/choices';
import type { Settings } from '../../config/settings/table';
import { isRegularFile } from '../../platform/disk/calls';
import { tryLstat } from '../../platform/disk/read';
import { readTextFile } from '../../platform/disk/text-file';
import { fault, messageOf, type Position } from '../../platform/fault';
import { didYouMean } from '../../platform/text/spelling';
import { otherReadings } from './readings';
import { overrideValue, settingNamed, type OverriddenName } from './rules';
import { isCumulative, MAX_OVERRIDES_SIZE, MAX_PATTERNS, parseLine, type Line } from './syntax';

export interface Overrides {
  values: Partial<Pick<Settings, OverriddenName>>;
  warnings: { message: string; position: Position }[];
}

/** Undefined where there is no such file. */
export function readOverrides(path: string, operator: Settings): Overrides | undefined {
  const stats = tryLstat(path);
  if (!stats) return undefined;
  try {
    if (!isRegularFile(stats)) throw fault('it is a link, or no regular file');
    return parseOverrides(readTextFile(path, MAX_OVERRIDES_SIZE), path, operator);
  } catch (error) {
    const mayHide = operator.overrides.includes('hide');
    const message = `it is not used${mayHide ? ', and all that it might hide is hidden' : ''}: ${messageOf(error)}`;
    return {
      values: mayHide ? { hide: ['*'] } : {},
      warnings: [{ message, position: { file: path, line: 1, column: 1 } }],
    };
  }
}

export function parseOverrides(source: string, file: string, operator: Settings): Overrides {
  const overrides: Overrides = { values: {}, warnings: [] };
  const alsoHidden: string[] = [];
  source.split('\n').forEach((written, index) => {
    const line = parseLine(written);
    if (!line) return;
    try {
      apply(line, overrides.values, operator);
      if (line.name === 'hide' && overrides.values.hide?.[0] !== '*') addReadings(line.value, alsoHidden);
    } catch (error) {
      // What was meant to be hidden cannot be told, and a slip must not show it.
      const hidesAll =
        operator.overrides.includes('hide') &&
        (line.name === 'hide' ? line.value !== '' : didYouMean(line.name, ['hide']) !== '');
      if (hidesAll) overrides.values.hide = ['*'];
      const message = `${line.name.slice(0, 40)}: ${messageOf(error)}${hidesAll ? '; everything here is hidden until that is mended' : ''}`;
      overrides.warnings.push({ message, position: { file, line: index + 1, column: 1 } });
    }
  });
  overrides.values.hide?.push(...alsoHidden);
  return overrides;
}

function addReadings(list: string, readings: string[]): void {
  const more = otherReadings(list);
  if (readings.length + more.length > 2 * MAX_PATTERNS) throw fault('too much here is ambiguous; use plain quotes');
  readings.push(...more);
}

function apply({ name, value }: Line, values: Overrides['values'], operator: Settings): void {
  const allowed = operator.overrides.find((other) => other === name);
  if (!allowed) {
    const isKnown = OVERRIDABLE.some((other) => other === name);
    throw fault(
      isKnown ? '$autols_overrides does not allow it' : `this file cannot set it${didYouMean(name, OVERRIDABLE)}`,
    );
  }
  const setting = settingNamed(allowed);
  const parsed = overrideValue(setting, value, operator);
  const earlier = isCumulative(setting) ? (values[setting] ?? []) : undefined;
  const joined = earlier && [...earlier, ...(parsed as unknown[])];
  if (joined && joined.length > MAX_PATTERNS) throw fault(`a file is limited to ${MAX_PATTERNS} of these`);
  (values as Record<string, unknown>)[setting] = joined ?? parsed;
}
