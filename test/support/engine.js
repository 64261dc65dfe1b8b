// Says what the engine under test can do, for tests whose expectations depend on it.
import { inject } from 'vitest';
import { invalidByte } from './tree.js';

/** njs 0.8.0 to 0.8.5 cannot read names that are not UTF-8. */
export const READS_INVALID_BYTES = inject('readsInvalidBytes');

/** QuickJS reports that a reply has been read only from njs 0.9.2 on. */
export const COUNTS_READERS = inject('countsReaders');

/** The matrix skips the tests whose result cannot depend on the engine, since `npm test` runs them. */
export const IS_MATRIX = Boolean(process.env.AUTOLS_TARGET);

export const IS_QUICKJS = inject('isQuickJs');
/** njs has zlib from 0.7.12 on, but only the built-in engine can load it without an import. */
export const USES_ZLIB = inject('hasZlibModule') && !IS_QUICKJS;

/** For a name: an é in Latin-1, or in UTF-8 where the engine could not list that. */
export const LATIN_E = READS_INVALID_BYTES ? invalidByte(0xe9) : 'é';
export const LATIN_E_HREF = READS_INVALID_BYTES ? '%E9' : '%C3%A9';
