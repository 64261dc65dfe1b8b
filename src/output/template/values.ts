import type { Settings } from '../../config/settings/table';
import { lookUp } from '../../platform/engine/arrays';
import { compileGlob, hasWildcard } from '../../platform/text/matching/glob';
import { readableName } from '../../platform/text/encoding/legacy';
import { formatSizes, type SizeStyle } from '../../platform/text/formatting/size';
import {
  formatMinutes,
  formatTimes,
  parseTimeFormat,
  SERVER_ZONE,
  UTC,
  withinNginxYears,
} from '../../platform/text/formatting/time';
import type { Value } from './escaping';
import type { Attribute } from './tree';
import { VARIABLES, type Datum, type Scope, type Variable } from './variables';

const AUTOLS_TIME_FORMAT = '%d-%m-%Y %H:%M';
const DEFAULT_TIME_FORMAT = '%Y-%m-%d %H:%M';

export interface ReadValue extends Value {
  /** False if `texts` holds the one text that all rows share. */
  isPerRow: boolean;
}

/** A variable as text. Its first attribute may say how to present a size or a time. */
export function readValue(name: string, first: Attribute | undefined, scope: Scope): ReadValue {
  const { settings } = scope.listing;
  const variable = builtIn(name, settings);
  if (!variable) return { kind: 'operator', texts: [operatorValue(name, settings) ?? ''], isPerRow: false };

  const read = variable.read(scope);
  const isPerRow = Array.isArray(read);
  const data = isPerRow ? read : [read];
  if (variable.kind === 'time') {
    return { kind: 'text', texts: presentTimes(data as number[], first, settings), isPerRow };
  }
  if (variable.kind === 'size') {
    const style = first?.name === 'Size' ? ((first.argument as SizeStyle | undefined) ?? settings.sizes) : 'exact';
    return { kind: style === 'exact' ? 'number' : 'text', texts: formatSizes(data as number[], style), isPerRow };
  }
  return { kind: variable.kind, texts: asTexts(data), isPerRow };
}

/** Whether a variable matches the glob or, without one, is neither empty nor 0: for all rows alike, or for each. */
export function testValue(name: string, glob: string | undefined, scope: Scope): boolean | boolean[] {
  const variable = builtIn(name, scope.listing.settings);
  // Numbers and switches need not become text first.
  if (glob === undefined && (variable?.kind === 'number' || variable?.kind === 'size')) {
    const read = variable.read(scope);
    if (!Array.isArray(read)) return Boolean(read);
    return typeof read[0] === 'boolean' ? (read as boolean[]) : read.map(Boolean);
  }
  // Most tests are of a column's name, or of whether some text of the page is there.
  const shared = variable && variable.loop !== 'EntryLoop' ? variable.read(scope) : undefined;
  if (typeof shared === 'string') {
    if (glob === undefined) return shared !== '' && shared !== '0';
    if (variable?.loop === 'ColumnLoop' && (shared === glob || !hasWildcard(glob))) return shared === glob;
  }
  const { texts, isPerRow } = readValue(name, undefined, scope);
  const passes = glob === undefined ? (text: string): boolean => text !== '' && text !== '0' : compileGlob(glob);
  return isPerRow ? texts.map((text) => passes(readableName(text))) : passes(readableName(texts[0]));
}

function operatorValue(name: string, { variables }: Settings): string | undefined {
  let value: string | undefined;
  for (const variable of variables) if (variable.key === name) value = variable.value;
  return value;
}

function builtIn(name: string, settings: Settings): Variable | undefined {
  return settings.variables.length === 0 || operatorValue(name, settings) === undefined
    ? lookUp(VARIABLES, name)
    : undefined;
}

function asTexts(data: Datum[]): string[] {
  if (typeof data[0] === 'string') return data as string[];
  if (typeof data[0] === 'boolean') return data.map((datum) => (datum ? '1' : '0'));
  const texts = data.map(String);
  return texts.includes('NaN') ? texts.map((text) => (text === 'NaN' ? '' : text)) : texts;
}

function presentTimes(times: number[], first: Attribute | undefined, settings: Settings): string[] {
  const format =
    first?.name !== 'Date'
      ? AUTOLS_TIME_FORMAT
      : (first.argument ?? (settings.timeFormat.source || DEFAULT_TIME_FORMAT));
  if (format === DEFAULT_TIME_FORMAT && !settings.localTime) return formatMinutes(times);
  if (format !== 'autoindex')
    return formatTimes(times, parseTimeFormat(format), settings.localTime ? SERVER_ZONE : UTC);
  // nginx shifts every date by today's offset.
  const shift = settings.localTime ? SERVER_ZONE(Date.now()) * 60000 : 0;
  const clocks = times.map((time) => withinNginxYears(time + shift));
  return formatTimes(clocks, parseTimeFormat('%d-%b-%Y %H:%M'), UTC);
}
