// Names the directory for this bundle's replaced templates. template-file.ts explains what they are for.
import { digestOfSources } from './built-in';

/**
 * The directory, relative to an installation, in which a later `autols install` keeps the templates that came with this
 * bundle. The installer finds this text by searching the installed bundle, so its form must stay the same in every
 * version.
 */
export const REPLACED_TEMPLATES_DIRECTORY = `.replaced/${digestOfSources(['templates'])}`;
