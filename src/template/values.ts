import { lookUp } from '../engine/arrays';
import type { Settings } from '../settings/table';
import { formatSizes, type SizeStyle } from '../text/size';
import { formatTimes, parseTimeFormat, SERVER_ZONE, UTC, withinNginxYears } from '../text/time';
import type { Value } from './escaping';
import type { Attribute } from './tree';
import { VARIABLES, type Scope } from './variables';

const AUTOLS_TIME_FORMAT = '%d-%m-%Y %H:%M';
const DEFAULT_TIME_FORMAT = '%Y-%m-%d %H:%M';

export interface ReadValue extends Value {
  /** False if `texts` holds the one text that all rows share. */
  isPerRow: boolean;
}

/** A variable as text. Its first attribute may say how to present a size or a time. */
export function readValue(name: string, first: Attribute | undefined, scope: Scope): ReadValue {
  const { settings } = scope.listing;
  const own = settings.variables.filter((variable) => variable.key === name).pop();
  const variable = own ? undefined : lookUp(VARIABLES, name);
  if (!variable) return { kind: 'operator', texts: [own?.value ?? ''], isPerRow: false };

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
  const texts =
    typeof data[0] === 'string'
      ? (data as string[])
      : data.map((datum) => (datum === true ? '1' : datum === false ? '0' : Number.isNaN(datum) ? '' : String(datum)));
  return { kind: variable.kind, texts, isPerRow };
}

function presentTimes(times: number[], first: Attribute | undefined, settings: Settings): string[] {
  const format =
    first?.name !== 'Date'
      ? AUTOLS_TIME_FORMAT
      : (first.argument ?? (settings.timeFormat.source || DEFAULT_TIME_FORMAT));
  if (format !== 'autoindex')
    return formatTimes(times, parseTimeFormat(format), settings.localTime ? SERVER_ZONE : UTC);
  // nginx shifts every date by today's offset.
  const shift = settings.localTime ? SERVER_ZONE(Date.now()) * 60000 : 0;
  const clocks = times.map((time) => withinNginxYears(time + shift));
  return formatTimes(clocks, parseTimeFormat('%d-%b-%Y %H:%M'), UTC);
}
