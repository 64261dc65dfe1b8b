// Lists the committed files that are generated from other sources. A test fails if one of them is out of date.
import { EXTRA_PARTS } from '../../src/output/built-in';
import { addIconStyles, editIconStyles, extraIconStyles, iconStyles, partIconStyles } from './icons';
import { policyConf } from './policy';
import { markdownScript, pageScript } from './scripts';
import { settingsPage } from './settings';
import { settingsReader } from './variables';

/** The function that makes each file. The order matters, because the policy holds the hashes of the files before it. */
export const GENERATED: Record<string, () => string> = {
  'templates/modern/icons.css': iconStyles,
  'templates/modern/script.js': pageScript('modern'),
  'templates/modern/extra-icons.css': extraIconStyles,
  'templates/modern/edit-icon.css': editIconStyles,
  'templates/modern/add-icons.css': addIconStyles,
  'templates/modern/extras.js': pageScript('extras'),
  ...Object.fromEntries(
    EXTRA_PARTS.flatMap((name) => [
      [`templates/modern/${name}.js`, name === 'markdown' ? markdownScript : pageScript(`parts/${name}/main`)],
      [`templates/modern/${name}-icons.css`, () => partIconStyles(name)],
    ]),
  ),
  'templates/modern/style-order.js': pageScript('style-order'),
  'templates/release/script.js': pageScript('release'),
  'src/hosts/nginx/setting-values.ts': settingsReader,
  'nginx/autols-csp.conf': policyConf,
  'docs/settings.md': settingsPage,
};
