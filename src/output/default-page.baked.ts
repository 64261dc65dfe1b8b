// Prepares the default theme, during the build, for the page that most requests get. That "default page" is in English,
// has the default columns and order, and is not filtered or paged. default-page.ts decides whether a listing is one.
import { english } from '../config/language/translations';
import { modernDefaults } from '../config/settings/defaults.baked';
import { blankListing } from '../listing/blank';
import { shownColumns } from '../listing/columns';
import { prefill } from './template/prefill';
import type { TemplateNode } from './template/tree';
import { VARIABLES, type RawValue, type Scope } from './template/variables';
import { modernTheme } from './themes.baked';

const sample = Object.assign(blankListing({ settings: modernDefaults(), translations: english() }), { shownCount: 1 });

/** A listing is the default page only if these variables have the same values as in the sample. */
// prettier-ignore
const ASSUMED = [
  'Language', 'Sort', 'Query', 'QuerySort', 'QueryGlob', 'QueryLimit', 'QueryIsShallow', 'IsPaged', 'IsEmpty',
  'IsStatic', 'HasRules', 'HasBrokenLinks', 'HasThumbnails', 'HasFixedTimes', 'TotalIsIncomplete', 'StoppedEarly',
  'ReplyCharSet', 'SizeStyle', 'DirectoriesFirst', 'CanEdit', 'DefaultView', 'ManageActions',
];
/** These follow from `ASSUMED` and from what else `isDefaultPage` checks: language, columns, icons and branding. */
// prettier-ignore
const IMPLIED = [
  'Direction', 'Column', 'ColumnTitle', 'ColumnSort', 'ColumnOrder', 'ParentHref', 'ParentIcon', 'ParentIconUrl',
  'HasIconUrls', 'SiteLogo', 'SiteStylesheet', 'SiteFavicon',
];

export const assumedValues = (): Record<string, RawValue | RawValue[]> => {
  const values: Record<string, RawValue | RawValue[]> = {};
  for (const name of ASSUMED) values[name] = VARIABLES[name].read({ listing: sample } as Scope);
  return values;
};

export const ASSUMED_SECTIONS = sample.settings.sections.join();
export const ASSUMED_COLUMNS = sample.settings.columns.join();
export const ASSUMED_SHOWN_COLUMNS = shownColumns(sample).join();

const nodes = prefill(modernTheme().nodes, sample, [...ASSUMED, ...IMPLIED]);

export const defaultPageNodes = (): TemplateNode[] => nodes;
