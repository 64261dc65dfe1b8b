// Formats times in strftime's notation, with English names. njs has neither strftime nor Intl.
import { arrayOfLength, lookUp } from '../../engine/arrays';

/** A time zone, as a function that returns how many minutes east of UTC it is at a given time. */
export type Zone = (time: number) => number;

export const UTC: Zone = () => 0;
export const SERVER_ZONE: Zone = (time) => -new Date(time).getTimezoneOffset();

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const TWO_DIGITS: string[] = [];
for (let value = 0; value < 100; value++) TWO_DIGITS.push(value < 10 ? `0${value}` : `${value}`);

/**
 * Writes one directive, such as `%H`. `clock` is the time shifted into the zone, so that its UTC fields are what a
 * clock in that zone shows.
 */
type Field = (clock: Date, time: number) => string;

const hour12 = (clock: Date): number => clock.getUTCHours() % 12 || 12;

function zoneOffset(clock: Date, time: number): string {
  const minutes = Math.round(Math.abs(clock.getTime() - time) / 60000);
  return (clock.getTime() < time ? '-' : '+') + TWO_DIGITS[Math.floor(minutes / 60)] + TWO_DIGITS[minutes % 60];
}

const FIELDS: Record<string, Field> = {
  a: (clock) => WEEKDAYS[clock.getUTCDay()].slice(0, 3),
  A: (clock) => WEEKDAYS[clock.getUTCDay()],
  b: (clock) => MONTHS[clock.getUTCMonth()].slice(0, 3),
  B: (clock) => MONTHS[clock.getUTCMonth()],
  d: (clock) => TWO_DIGITS[clock.getUTCDate()],
  e: (clock) => `${clock.getUTCDate()}`.padStart(2),
  H: (clock) => TWO_DIGITS[clock.getUTCHours()],
  I: (clock) => TWO_DIGITS[hour12(clock)],
  j: (clock) => `${Math.floor((clock.getTime() - Date.UTC(clock.getUTCFullYear(), 0)) / 864e5) + 1}`.padStart(3, '0'),
  k: (clock) => `${clock.getUTCHours()}`.padStart(2),
  l: (clock) => `${hour12(clock)}`.padStart(2),
  m: (clock) => TWO_DIGITS[clock.getUTCMonth() + 1],
  M: (clock) => TWO_DIGITS[clock.getUTCMinutes()],
  p: (clock) => (clock.getUTCHours() < 12 ? 'AM' : 'PM'),
  P: (clock) => (clock.getUTCHours() < 12 ? 'am' : 'pm'),
  s: (_, time) => String(Math.floor(time / 1000)),
  S: (clock) => TWO_DIGITS[clock.getUTCSeconds()],
  u: (clock) => `${clock.getUTCDay() || 7}`,
  w: (clock) => `${clock.getUTCDay()}`,
  y: (clock) => TWO_DIGITS[Math.abs(clock.getUTCFullYear()) % 100],
  Y: (clock) => String(clock.getUTCFullYear()),
  z: zoneOffset,
  Z: (clock, time) => (clock.getTime() === time ? 'UTC' : zoneOffset(clock, time)),
};

const SHORTHANDS: Record<string, string> = {
  c: '%a %b %e %T %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  h: '%b',
  r: '%I:%M:%S %p',
  R: '%H:%M',
  T: '%H:%M:%S',
};

/** A parsed format, which consists of literal texts and of a function for each directive. */
export type TimeFormat = (string | Field)[];

/** Parses strftime's notation, in which `%-d` drops the padding. Throws on a directive that it does not know. */
export function parseTimeFormat(format: string): TimeFormat {
  'use lazy';
  const pieces: TimeFormat = [];
  for (const token of format.match(/%-?[\s\S]?|[^%]+/g) ?? []) {
    const letter = token[token.length - 1];
    const field = lookUp(FIELDS, letter);
    const shorthand = lookUp(SHORTHANDS, letter);
    if (token[0] !== '%') pieces.push(token);
    else if (token === '%%') pieces.push('%');
    else if (shorthand) pieces.push(...parseTimeFormat(shorthand));
    else if (field) pieces.push(token[1] === '-' ? unpadded(field) : field);
    else throw new Error(`"${token}" is not a time directive`);
  }
  return pieces;
}

function unpadded(field: Field): Field {
  return (clock, time) => field(clock, time).replace(/^[0 ]+(?=\d)/, '');
}

/** This is the limit of what a Date can hold, less a day for the offset of the zone. */
const FURTHEST_TIME = 8.64e15 - 864e5;

/** Formats a column of times, given in whole milliseconds. One that is unknown (NaN) comes out empty. */
export function formatTimes(times: number[], format: TimeFormat, zone: Zone): string[] {
  'use lazy';
  // One Date and one array serve every row, since the built-in engine frees nothing until the reply is sent.
  const clock = new Date(0);
  const parts = format.map((piece) => (typeof piece === 'string' ? piece : ''));
  const fieldIndexes = format.map((_, index) => index).filter((index) => typeof format[index] !== 'string');
  return times.map((time) => {
    if (!(time >= -FURTHEST_TIME && time <= FURTHEST_TIME)) return '';
    clock.setTime(zone === UTC ? time : time + zone(time) * 60000);
    for (const index of fieldIndexes) parts[index] = (format[index] as Field)(clock, time);
    return parts.join('');
  });
}

/** The number of days from the 1st of March to the 1st of January. */
const JANUARY_FIRST = 306;
/** These are pure caches for `formatMinutes`: the text of each year from 1968 on, and of each day of the year. */
const yearTexts = arrayOfLength<string | undefined>(132);
const dayTexts = arrayOfLength<string | undefined>(366);

/**
 * Formats times as `%F %R` in UTC. It uses arithmetic instead of a Date, which takes the built-in engine a third of the
 * time.
 */
export function formatMinutes(times: number[]): string[] {
  const texts = arrayOfLength<string>(times.length);
  for (let row = 0, count = times.length; row < count; row++) {
    const time = times[row];
    // The arithmetic assumes that every fourth year is a leap year, so it is used only from 1970 to 2099.
    if (!(time >= 0 && time < 4102444800000)) {
      texts[row] = formatTimes([time], parseTimeFormat('%F %R'), UTC)[0];
      continue;
    }
    // Each remainder is computed by subtraction, because `%` takes the built-in engine several times as long.
    const minutes = (time / 60000) | 0;
    const hours = (minutes / 60) | 0;
    const days = (hours / 24) | 0;
    // Years count from the 1st of March 1968, 671 days before 1970, so that a leap day comes last.
    const years = ((4 * (days + 671) + 3) / 1461) | 0;
    const dayOfYear = days + 671 - ((1461 * years) >> 2);
    const yearIndex = dayOfYear < JANUARY_FIRST ? years : years + 1;
    texts[row] = (yearTexts[yearIndex] ??= String(1968 + yearIndex)).concat(
      (dayTexts[dayOfYear] ??= monthAndDay(dayOfYear)),
      TWO_DIGITS[hours - 24 * days],
      ':',
      TWO_DIGITS[minutes - 60 * hours],
    );
  }
  return texts;
}

/** Returns a text such as "-12-31 " for a day of the year, counted from the 1st of March. */
function monthAndDay(dayOfYear: number): string {
  const month = ((5 * dayOfYear + 2) / 153) | 0;
  const day = dayOfYear + 1 - (((153 * month + 2) / 5) | 0);
  return `-${TWO_DIGITS[month < 10 ? month + 3 : month - 9]}-${TWO_DIGITS[day]} `;
}

/** Clamps a time to the years from 1970 to 9999, because nginx prints no time outside them. */
export function clampToNginxYears(time: number): number {
  return time > 0 ? Math.min(time, 253402300799000) : 0;
}
