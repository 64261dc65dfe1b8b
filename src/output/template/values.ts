// Reads a variable while a template is rendered: as text to print, or as a boolean for `If` and `Unless`. A variable
// from `$autols_variables` overrides a built-in one, and an unknown variable is empty.
import type { Settings } from '../../config/settings/table';
import { arrayOfLength, lookUp } from '../../platform/engine/arrays';
import { compileGlob, hasWildcard } from '../../platform/text/matching/glob';
import { readableName } from '../../platform/text/encoding/legacy';
import { formatSizes, type SizeStyle } from '../../platform/text/formatting/size';
import {
  formatMinutes,
  formatTimes,
  parseTimeFormat,
  SERVER_ZONE,
  UTC,
  clampToNginxYears,
} from '../../platform/text/formatting/time';
import type { Value } from './escaping';
import type { Attribute } from './tree';
import { VARIABLES, type RawValue, type Scope, type Variable } from './variables';

/** A time without a `Date` attribute has the format of ngx_http_autols_module, whose templates must run unchanged. */
const C_MODULE_TIME_FORMAT = '%d-%m-%Y %H:%M';
/** This format applies if neither the `Date` attribute nor `$autols_time_format` gives one. */
const DEFAULT_TIME_FORMAT = '%Y-%m-%d %H:%M';

export interface VariableValue extends Value {
  /** This is false if `texts` holds just one text, which all rows share. */
  isPerRow: boolean;
}

/** Returns a variable as unescaped text. Its first attribute may say how to format a size or a time. */
export function readValue(name: string, firstAttribute: Attribute | undefined, scope: Scope): VariableValue {
  const { settings } = scope.listing;
  const variable = findBuiltInVariable(name, settings);
  if (!variable) return { kind: 'operator', texts: [operatorValue(name, settings) ?? ''], isPerRow: false };

  const read = variable.read(scope);
  const isPerRow = Array.isArray(read);
  const data = isPerRow ? read : [read];
  if (variable.kind === 'time') {
    const format = timeFormatOf(firstAttribute, settings);
    const texts = formatTimeValues(data as number[], format, settings);
    return { kind: 'text', texts, isPerRow, isPlain: format === DEFAULT_TIME_FORMAT };
  }
  if (variable.kind === 'size') {
    const style =
      firstAttribute?.name === 'Size'
        ? ((firstAttribute.argument as SizeStyle | undefined) ?? settings.sizes)
        : 'exact';
    const texts = formatSizes(data as number[], style);
    return { kind: style === 'exact' ? 'number' : 'text', texts, isPerRow, isPlain: true };
  }
  return {
    kind: variable.kind,
    texts: asTexts(data),
    isPerRow,
    isPlain: variable.isPlain ?? (variable.kind === 'number' && typeof data[0] === 'number'),
  };
}

/**
 * Returns whether a variable matches the glob or, without a glob, whether it is neither empty nor 0. The result is an
 * array if the variable has a value for each row.
 */
export function testValue(name: string, glob: string | undefined, scope: Scope): boolean | boolean[] {
  const variable = findBuiltInVariable(name, scope.listing.settings);
  // As a shortcut, numbers and booleans are tested without being turned into text.
  if (glob === undefined && (variable?.kind === 'number' || variable?.kind === 'size')) {
    const read = variable.read(scope);
    if (!Array.isArray(read)) return Boolean(read);
    return typeof read[0] === 'boolean' ? (read as boolean[]) : read.map(Boolean);
  }
  // Most conditions test the name of a column, or whether some text of the page is present. This shortcut answers those
  // without compiling a glob.
  const shared = variable && variable.loop !== 'EntryLoop' ? variable.read(scope) : undefined;
  if (typeof shared === 'string') {
    if (glob === undefined) return shared !== '' && shared !== '0';
    if (variable?.loop === 'ColumnLoop' && shared === glob) return true;
    if (!hasWildcard(glob)) return readableName(shared) === glob;
  }
  const { texts, isPerRow } = readValue(name, undefined, scope);
  const passes = glob === undefined ? (text: string): boolean => text !== '' && text !== '0' : compileGlob(glob);
  return isPerRow ? texts.map((text) => passes(readableName(text))) : passes(readableName(texts[0]));
}

/** Returns the value that `$autols_variables` gives a name. If it gives several, the last one wins. */
function operatorValue(name: string, { variables }: Settings): string | undefined {
  let value: string | undefined;
  for (const variable of variables) if (variable.key === name) value = variable.value;
  return value;
}

/** Returns the built-in variable with this name, unless the operator has overridden it. */
function findBuiltInVariable(name: string, settings: Settings): Variable | undefined {
  return settings.variables.length === 0 || operatorValue(name, settings) === undefined
    ? lookUp(VARIABLES, name)
    : undefined;
}

/** Booleans become "1" and "0". NaN, which stands for a missing number, becomes empty. */
function asTexts(data: RawValue[]): string[] {
  if (typeof data[0] === 'string') return data as string[];
  if (typeof data[0] === 'boolean') return data.map((datum) => (datum ? '1' : '0'));
  const texts = arrayOfLength<string>(data.length);
  for (let row = 0, count = data.length; row < count; row++) {
    const text = `${data[row]}`;
    texts[row] = text === 'NaN' ? '' : text;
  }
  return texts;
}

function timeFormatOf(firstAttribute: Attribute | undefined, settings: Settings): string {
  if (firstAttribute?.name !== 'Date') return C_MODULE_TIME_FORMAT;
  return firstAttribute.argument ?? (settings.timeFormat.source || DEFAULT_TIME_FORMAT);
}

function formatTimeValues(times: number[], format: string, settings: Settings): string[] {
  if (format === DEFAULT_TIME_FORMAT && !settings.localTime) return formatMinutes(times);
  if (format !== 'autoindex')
    return formatTimes(times, parseTimeFormat(format), settings.localTime ? SERVER_ZONE : UTC);
  // nginx's autoindex shifts every date by today's UTC offset, not by the offset at that date, and this format copies
  // it.
  const shift = settings.localTime ? SERVER_ZONE(Date.now()) * 60000 : 0;
  const shiftedTimes = times.map((time) => clampToNginxYears(time + shift));
  return formatTimes(shiftedTimes, parseTimeFormat('%d-%b-%Y %H:%M'), UTC);
}
