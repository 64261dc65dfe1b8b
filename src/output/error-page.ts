// Renders the built-in error page (templates/error.html), for nginx's error handler and for `autols build`.
import { translate, type Translations } from '../config/language/translations';
import { readSettings } from '../config/settings/read';
import { blankListing } from '../listing/blank';
import { NO_SCHEDULER } from '../platform/scheduler';
import { escapeAttribute } from '../platform/text/escaping/escape';
import type { Branding } from './template/branding';
import { renderTemplate } from './template/render';
import { errorTemplate } from './themes.baked';

/**
 * Returns the page for an HTTP status. `home` is the target of the page's links. The page can be shown at any depth, so
 * the caller has to resolve the URLs of `branding`. The page itself repeats nothing from the request, so a crafted URL
 * cannot put text on it. `explanation` replaces the general text for the status.
 */
export async function renderErrorPage(
  status: number,
  title: string,
  home: string,
  translations: Translations,
  branding: Branding,
  explanation?: string,
): Promise<string> {
  'use lazy';
  // A status without a translation of its own gets the general text.
  const key = translate(translations, `error-${status}`) === '' ? 'error' : `error-${status}`;
  const settings = readSettings({ autols_title: title });
  // The texts reach the template as operator variables. Those are inserted as written, so they are escaped here.
  settings.variables = [
    { key: 'Status', value: String(status) },
    { key: 'Reason', value: escapeAttribute(translate(translations, key)) },
    { key: 'Explanation', value: escapeAttribute(explanation ?? translate(translations, `${key}-why`)) },
    { key: 'SiteHref', value: escapeAttribute(home) },
    { key: 'SiteLogo', value: escapeAttribute(branding.logo) },
    { key: 'SiteStylesheet', value: escapeAttribute(branding.stylesheet) },
    { key: 'SiteFavicon', value: escapeAttribute(branding.favicon) },
  ];
  const pieces = await renderTemplate(errorTemplate(), blankListing({ settings, translations }), NO_SCHEDULER);
  return pieces.join('');
}
