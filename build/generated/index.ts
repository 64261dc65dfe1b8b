import { iconStyles } from './icons';
import { policyConf } from './policy';
import { settingsPage } from './settings';

/** Committed files that follow from others, in the order to write them. A test keeps them current. */
export const GENERATED: Record<string, () => string> = {
  'templates/modern/icons.css': iconStyles,
  'nginx/autols-csp.conf': policyConf,
  'docs/settings.md': settingsPage,
};
