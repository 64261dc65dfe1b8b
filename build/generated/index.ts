import { editIconStyles, extraIconStyles, iconStyles } from './icons';
import { policyConf } from './policy';
import { pageScript } from './scripts';
import { settingsPage } from './settings';
import { settingsReader } from './variables';

/** Committed files that follow from others, in the order to write them. A test keeps them current. */
export const GENERATED: Record<string, () => string> = {
  'templates/modern/icons.css': iconStyles,
  'templates/modern/script.js': pageScript('modern'),
  'templates/modern/extra-icons.css': extraIconStyles,
  'templates/modern/edit-icon.css': editIconStyles,
  'templates/modern/extras.js': pageScript('extras'),
  'templates/release/script.js': pageScript('release'),
  'src/hosts/nginx/setting-values.ts': settingsReader,
  'nginx/autols-csp.conf': policyConf,
  'docs/settings.md': settingsPage,
};
