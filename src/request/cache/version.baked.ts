import { digestOfSources } from '../../output/built-in';

/** Changes with any source or template, so that no bundle ever serves the cached page of another. */
export const BUNDLE_VERSION = digestOfSources(['src', 'templates']);
