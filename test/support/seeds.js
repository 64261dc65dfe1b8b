// Chooses the seed and the number of rounds for tests that generate their input and run on every engine.
import { TARGETS } from '../matrix/targets.js';
import { IS_MATRIX } from './engine.js';

/** Each target of the matrix has its own seed, so that together they try more than the same input again. */
export const SEED = Number(process.env.AUTOLS_SEED ?? 2 + Object.keys(TARGETS).indexOf(process.env.AUTOLS_TARGET));

/** Returns `count`, or half as many in the matrix. */
export const rounds = (count) => (IS_MATRIX ? Math.ceil(count / 2) : count);
