// Reads and parses one `.autols` file. A mistake in it never breaks the listing, but becomes a warning. If the mistake
// could concern a `hide` line, everything in the directory is hidden, so that a typo reveals nothing.
import { OVERRIDABLE } from '../../config/settings/choices';
import { definitionOf } from '../../config/settings/definition';
import type { Settings } from '../../config/settings/table';
import { isRegularFile } from '../../platform/disk/untracked';
import { readStart, tryLstat } from '../../platform/disk/tracked';
import { appError, messageOf } from '../../platform/errors';
import { decodeText } from '../../platform/text/encoding/decode';
import { formatSize } from '../../platform/text/formatting/size';
import { didYouMean } from '../../platform/text/matching/spelling';
import { isUtf32 } from '../../platform/text/encoding/utf32';
import type { ChainTotals, Overrides } from '../model/overrides';
import { emptyTotals, countListTokens, requireWithinLimits } from './limits';
import { alternativePatterns } from './ambiguous-hide';
import { parseOverrideValue, settingNamed } from './allowed-values';
import { isCumulative, MAX_OVERRIDES_SIZE, MAX_PATTERNS, MAX_VALUE_LENGTH, parseLine, type Line } from './syntax';

/**
 * Reads the file at `path`, or returns undefined if there is none. `totals` holds the totals of the files above it, and
 * this file's share is added to them. A file that cannot be used hides everything, if `hide` is allowed.
 */
export function readOverrides(path: string, locationSettings: Settings, totals = emptyTotals()): Overrides | undefined {
  'use lazy';
  const stats = tryLstat(path);
  if (!stats) return undefined;
  try {
    totals.files++;
    if (!isRegularFile(stats)) throw appError('it is a link, or no regular file');
    if (stats.size > MAX_OVERRIDES_SIZE) throw appError(`it is over the limit of ${formatSize(MAX_OVERRIDES_SIZE)}`);
    const bytes = readStart(path, MAX_OVERRIDES_SIZE);
    if (isUtf32(bytes)) throw appError('it is in UTF-32; save it as UTF-8');
    return parseOverrides(decodeText(bytes), path, locationSettings, totals);
  } catch (error) {
    const mayHide = locationSettings.overrides.includes('hide');
    const message = `it is not used${mayHide ? ', and all that it might hide is hidden' : ''}: ${messageOf(error)}`;
    return {
      values: mayHide ? { hide: ['*'] } : {},
      warnings: [{ message, position: { file: path, line: 1, column: 1 } }],
    };
  }
}

/** Parses the text of a file. A wrong line becomes a warning. It throws only if `totals` exceeds a limit. */
export function parseOverrides(
  source: string,
  file: string,
  locationSettings: Settings,
  totals = emptyTotals(),
): Overrides {
  'use lazy';
  const overrides: Overrides = { values: {}, warnings: [] };
  const alsoHidden: string[] = [];
  totals.characters += source.length;
  requireWithinLimits(totals);
  source.split('\n').forEach((text, index) => {
    const line = parseLine(text);
    if (!line) return;
    totals.lines++;
    try {
      applyLine(line, overrides.values, locationSettings, totals);
      if (line.name === 'hide' && overrides.values.hide?.[0] !== '*') addAlternatives(line.value, alsoHidden, totals);
    } catch (error) {
      // If a `hide` line is wrong, or a name looks like a misspelt "hide", we cannot know what was meant to be hidden.
      const hidesAll =
        locationSettings.overrides.includes('hide') &&
        (line.name === 'hide' ? line.value !== '' : didYouMean(line.name, ['hide']) !== '');
      if (hidesAll) overrides.values.hide = ['*'];
      const message = `${line.name.slice(0, 40)}: ${messageOf(error)}${hidesAll ? '; everything here is hidden until that is fixed' : ''}`;
      overrides.warnings.push({ message, position: { file, line: index + 1, column: 1 } });
    }
    requireWithinLimits(totals);
  });
  overrides.values.hide?.push(...alsoHidden);
  return overrides;
}

/** Adds the other possible meanings of a `hide` list to `alternatives`, and counts them as if they had been written. */
function addAlternatives(list: string, alternatives: string[], totals: ChainTotals): void {
  const more = alternativePatterns(list);
  totals.patterns += more.length;
  for (const pattern of more) {
    totals.characters += pattern.length;
    totals.listTokens += countListTokens(pattern);
  }
  if (alternatives.length + more.length > 2 * MAX_PATTERNS)
    throw appError('too much here is ambiguous; use plain quotes');
  alternatives.push(...more);
}

/** Checks one line and stores its value in `values`. It throws an error that says what is wrong with the line. */
function applyLine(
  { name, value }: Line,
  values: Overrides['values'],
  locationSettings: Settings,
  totals: ChainTotals,
): void {
  const allowed = locationSettings.overrides.find((other) => other === name);
  if (!allowed) {
    const isKnown = OVERRIDABLE.some((other) => other === name);
    if (!isKnown) totals.unknownNames++;
    throw appError(
      isKnown ? '$autols_overrides does not allow it' : `this file cannot set it${didYouMean(name, OVERRIDABLE)}`,
    );
  }
  const setting = settingNamed(allowed);
  if (definitionOf(setting).parser.isList) totals.listTokens += countListTokens(value.slice(0, MAX_VALUE_LENGTH));
  const parsed = parseOverrideValue(setting, value, locationSettings);
  const all = values as Record<string, unknown>;
  if (Array.isArray(parsed) && setting !== 'columns') totals.patterns += parsed.length;
  if (!isCumulative(setting)) {
    all[setting] = parsed;
    return;
  }
  const [list, more] = [all[setting] ?? [], parsed] as unknown[][];
  if (list.length + more.length > MAX_PATTERNS) throw appError(`a file is limited to ${MAX_PATTERNS} of these`);
  list.push(...more);
  all[setting] = list;
}
