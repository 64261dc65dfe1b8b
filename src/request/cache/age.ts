// How long anything stays in the cache before it is made again. Comparing times and sizes cannot find every change:
// a program that writes through mmap, or one long write() into the middle of a file, can leave both as they were.

/** One hour, in milliseconds. Nothing is used for longer, unless `$autols_cache_ttl` itself is longer. */
export const MAX_AGE = 3600000;

/** This gives the default ttl of 5 s the full hour. An operator who asks for fresher pages gets a shorter age too. */
const TTLS_PER_AGE = 720;

/** Returns the maximum age of a cached page or fragment. Both it and `ttl` are in milliseconds. */
export function maxAgeFor(ttl: number): number {
  return Math.max(ttl, Math.min(ttl * TTLS_PER_AGE, MAX_AGE));
}

/** A time in the future counts as too old, because the clock has been set back and the true age is unknown. */
export function isTooOld(madeAt: number, maxAge: number): boolean {
  const age = Date.now() - madeAt;
  return !(age >= 0 && age < maxAge);
}
