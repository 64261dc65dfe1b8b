import { digestOfSources } from './built-in';

/**
 * Where, in an installation, a later `autols install` keeps the templates that came with this bundle. The installer
 * finds this text in the installed bundle, so its form must stay the same in every version.
 */
export const OWN_REPLACED_TEMPLATES = `.replaced/${digestOfSources(['templates'])}`;
