// One `.autols` file.
import { OVERRIDABLE } from '../../config/settings/choices';
import { SETTINGS, type Settings } from '../../config/settings/table';
import { isRegularFile } from '../../platform/disk/untracked';
import { readStart, tryLstat } from '../../platform/disk/tracked';
import { appError, messageOf } from '../../platform/errors';
import { decodeText } from '../../platform/text/encoding/decode';
import { formatSize } from '../../platform/text/formatting/size';
import { didYouMean } from '../../platform/text/matching/spelling';
import { isUtf32 } from '../../platform/text/encoding/utf32';
import type { Amounts, Overrides } from '../model/overrides';
import { noAmounts, piecesIn, requireWithinLimits } from './limits';
import { otherReadings } from './readings';
import { overrideValue, settingNamed } from './rules';
import { isCumulative, MAX_OVERRIDES_SIZE, MAX_PATTERNS, MAX_VALUE_LENGTH, parseLine, type Line } from './syntax';

/**
 * Gives undefined where there is no such file. `amounts` holds what the files above it amount to, and this one is
 * added. A file that cannot be used hides everything, if it may hide at all.
 */
export function readOverrides(path: string, operator: Settings, amounts = noAmounts()): Overrides | undefined {
  const stats = tryLstat(path);
  if (!stats) return undefined;
  try {
    amounts.files++;
    if (!isRegularFile(stats)) throw appError('it is a link, or no regular file');
    if (stats.size > MAX_OVERRIDES_SIZE) throw appError(`it is over the limit of ${formatSize(MAX_OVERRIDES_SIZE)}`);
    const bytes = readStart(path, MAX_OVERRIDES_SIZE);
    if (isUtf32(bytes)) throw appError('it is in UTF-32; save it as UTF-8');
    return parseOverrides(decodeText(bytes), path, operator, amounts);
  } catch (error) {
    const mayHide = operator.overrides.includes('hide');
    const message = `it is not used${mayHide ? ', and all that it might hide is hidden' : ''}: ${messageOf(error)}`;
    return {
      values: mayHide ? { hide: ['*'] } : {},
      warnings: [{ message, position: { file: path, line: 1, column: 1 } }],
    };
  }
}

/** A faulty line is a warning. It throws only where `amounts` would pass a limit. */
export function parseOverrides(source: string, file: string, operator: Settings, amounts = noAmounts()): Overrides {
  const overrides: Overrides = { values: {}, warnings: [] };
  const alsoHidden: string[] = [];
  amounts.characters += source.length;
  requireWithinLimits(amounts);
  source.split('\n').forEach((written, index) => {
    const line = parseLine(written);
    if (!line) return;
    amounts.lines++;
    try {
      apply(line, overrides.values, operator, amounts);
      if (line.name === 'hide' && overrides.values.hide?.[0] !== '*') addReadings(line.value, alsoHidden, amounts);
    } catch (error) {
      // What was meant to be hidden cannot be told, and a slip must not show it.
      const hidesAll =
        operator.overrides.includes('hide') &&
        (line.name === 'hide' ? line.value !== '' : didYouMean(line.name, ['hide']) !== '');
      if (hidesAll) overrides.values.hide = ['*'];
      const message = `${line.name.slice(0, 40)}: ${messageOf(error)}${hidesAll ? '; everything here is hidden until that is fixed' : ''}`;
      overrides.warnings.push({ message, position: { file, line: index + 1, column: 1 } });
    }
    requireWithinLimits(amounts);
  });
  overrides.values.hide?.push(...alsoHidden);
  return overrides;
}

function addReadings(list: string, readings: string[], amounts: Amounts): void {
  const more = otherReadings(list);
  amounts.patterns += more.length;
  for (const pattern of more) {
    amounts.characters += pattern.length;
    amounts.pieces += piecesIn(pattern);
  }
  if (readings.length + more.length > 2 * MAX_PATTERNS) throw appError('too much here is ambiguous; use plain quotes');
  readings.push(...more);
}

function apply({ name, value }: Line, values: Overrides['values'], operator: Settings, amounts: Amounts): void {
  const allowed = operator.overrides.find((other) => other === name);
  if (!allowed) {
    const isKnown = OVERRIDABLE.some((other) => other === name);
    if (!isKnown) amounts.unknownNames++;
    throw appError(
      isKnown ? '$autols_overrides does not allow it' : `this file cannot set it${didYouMean(name, OVERRIDABLE)}`,
    );
  }
  const setting = settingNamed(allowed);
  if (SETTINGS[setting].parser.isList) amounts.pieces += piecesIn(value.slice(0, MAX_VALUE_LENGTH));
  const parsed = overrideValue(setting, value, operator);
  const all = values as Record<string, unknown>;
  if (Array.isArray(parsed) && setting !== 'columns') amounts.patterns += parsed.length;
  if (!isCumulative(setting)) {
    all[setting] = parsed;
    return;
  }
  const [list, more] = [all[setting] ?? [], parsed] as unknown[][];
  if (list.length + more.length > MAX_PATTERNS) throw appError(`a file is limited to ${MAX_PATTERNS} of these`);
  list.push(...more);
  all[setting] = list;
}
