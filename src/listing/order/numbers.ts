// Sorting by sizes and times. A typed array sorts natively and takes no memory for keys, but holds just one number for
// each entry. So a part of the value shares that number with the entry's place: first the low part, then the high.
import type { Scheduler } from '../../platform/scheduler';

const PLACES = 2 ** 24;
const LOW_PART = 2 ** 26;
/** No size or time in milliseconds comes near this. */
const FURTHEST = 2 ** 51;

/** The places of whole numbers in their order. Ties keep theirs, and an unknown one (NaN) is the lowest. */
export async function indexesByNumber(
  scheduler: Scheduler,
  values: number[],
  isDescending: boolean,
): Promise<Float64Array> {
  const { length } = values;
  const sign = isDescending ? -1 : 1;
  const shifted = new Float64Array(length);
  const byLow = new Float64Array(length);
  for (let place = 0; place < length; place++) {
    const value = values[place];
    shifted[place] = FURTHEST + sign * (value > FURTHEST ? FURTHEST : value >= -FURTHEST ? value : -FURTHEST);
    byLow[place] = (shifted[place] % LOW_PART) * PLACES + place;
  }
  await scheduler.yieldIfDue();
  byLow.sort();
  await scheduler.yieldIfDue();
  const places = new Float64Array(length);
  for (let rank = 0; rank < length; rank++) {
    const value = shifted[byLow[rank] % PLACES];
    places[rank] = ((value - (value % LOW_PART)) / LOW_PART) * PLACES + rank;
  }
  await scheduler.yieldIfDue();
  places.sort();
  await scheduler.yieldIfDue();
  for (let rank = 0; rank < length; rank++) places[rank] = byLow[places[rank] % PLACES] % PLACES;
  return places;
}
