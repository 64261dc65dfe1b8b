// The version that goes into every cache key. This is a baked module: it runs during the build, and only its value is
// bundled.
import { digestOfSources } from '../../output/built-in';

/** This digest changes with any source file or template, so that no bundle ever serves a page that another cached. */
export const BUNDLE_VERSION = digestOfSources(['src', 'templates']);
