// Sorts entries by a number, such as their size or time.
//
// A `Float64Array` sorts natively, without a comparator or string keys, but it holds only one number for each entry.
// That number has to carry the entry's index as well, and 53 bits are too few for both. So this is a radix sort in two
// passes. The first sorts by the low 26 bits of the value, packed with the index. The second sorts by the high bits,
// packed with the rank from the first pass.
import type { Scheduler } from '../../platform/scheduler';

/** An index or a rank takes the low 24 bits of a packed number. */
const INDEX_RANGE = 2 ** 24;
const LOW_PART = 2 ** 26;
/**
 * Values are clamped to plus or minus this, and then shifted by it so that none is negative. No size, and no time in
 * milliseconds, comes near it.
 */
const MAX_MAGNITUDE = 2 ** 51;

/**
 * Returns the indexes of `values`, which are whole numbers, in sorted order. Equal values keep their order in both
 * directions, and NaN counts as the lowest value.
 */
export async function indexesByNumber(
  scheduler: Scheduler,
  values: number[],
  isDescending: boolean,
): Promise<Float64Array> {
  const { length } = values;
  const sign = isDescending ? -1 : 1;
  const shifted = new Float64Array(length);
  const byLow = new Float64Array(length);
  for (let index = 0; index < length; index++) {
    const value = values[index];
    shifted[index] =
      MAX_MAGNITUDE + sign * (value > MAX_MAGNITUDE ? MAX_MAGNITUDE : value >= -MAX_MAGNITUDE ? value : -MAX_MAGNITUDE);
    byLow[index] = (shifted[index] % LOW_PART) * INDEX_RANGE + index;
  }
  await scheduler.yieldIfDue();
  byLow.sort();
  await scheduler.yieldIfDue();
  const indexes = new Float64Array(length);
  for (let rank = 0; rank < length; rank++) {
    const value = shifted[byLow[rank] % INDEX_RANGE];
    indexes[rank] = ((value - (value % LOW_PART)) / LOW_PART) * INDEX_RANGE + rank;
  }
  await scheduler.yieldIfDue();
  indexes.sort();
  await scheduler.yieldIfDue();
  for (let rank = 0; rank < length; rank++) indexes[rank] = byLow[indexes[rank] % INDEX_RANGE] % INDEX_RANGE;
  return indexes;
}
