// Carries the visitor's time zone to the server in the `zone` argument, for the times in a zip.
//
// njs knows no zones by name, and a single offset would be an hour off for half of the year. So the argument is an
// offset in minutes, followed by a time and a new offset for each change: `60,1711846800,120`.

/** Returns how many minutes east of UTC a zone is at a time, which is given in seconds since 1970. */
export type Zone = (time: number) => number;

/** The most changes of offset in one argument. That is fifty years of summer time, in 1,500 characters. */
const MAX_CHANGES = 100;
const MINUTES_PER_DAY = 1440;

/** Writes an argument that is right for the given times. Returns undefined if that takes too many changes. */
export function formatZone(zone: Zone, times: number[]): string | undefined {
  const numbers: number[] = [];
  for (const time of times.slice().sort((first, second) => first - second)) {
    const offset = zone(time);
    if (numbers.length === 0) numbers.push(offset);
    else if (offset !== numbers[numbers.length - 1]) numbers.push(time, offset);
  }
  return numbers.length > 2 * MAX_CHANGES + 1 ? undefined : numbers.join();
}

/** Returns undefined if the argument is malformed. */
export function parseZone(text: string): Zone | undefined {
  const fields = text.split(',');
  const numbers = fields.map(Number);
  const isValid = (field: string, index: number): boolean =>
    /^-?\d{1,13}$/.test(field) && (index % 2 === 1 || Math.abs(numbers[index]) < MINUTES_PER_DAY);
  if (fields.length % 2 === 0 || fields.length > 2 * MAX_CHANGES + 1 || !fields.every(isValid)) return undefined;
  return (time) => {
    let at = numbers.length - 1;
    while (at > 0 && time < numbers[at - 1]) at -= 2;
    return numbers[at];
  };
}
