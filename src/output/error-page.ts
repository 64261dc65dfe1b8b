import { translate, type Translations } from '../config/language/translations';
import { readSettings } from '../config/settings/read';
import { blankListing } from '../listing/blank';
import { NO_SCHEDULER } from '../platform/scheduler';
import { escapeAttribute } from '../platform/text/escaping/escape';
import { unpacked } from './template/flat';
import { renderTemplate } from './template/render';
import { ERROR_TEMPLATE } from './themes.baked';

/** `home` is where its link leads. The page repeats nothing from the request. */
export async function errorPage(
  status: number,
  title: string,
  home: string,
  translations: Translations,
): Promise<string> {
  const key = translate(translations, `error-${status}`) === '' ? 'error' : `error-${status}`;
  const settings = readSettings({ autols_title: title });
  settings.variables = [
    { key: 'Status', value: String(status) },
    { key: 'Reason', value: escapeAttribute(translate(translations, key)) },
    { key: 'Explanation', value: escapeAttribute(translate(translations, `${key}-why`)) },
    { key: 'Home', value: escapeAttribute(home) },
  ];
  const pieces = await renderTemplate(unpacked(ERROR_TEMPLATE), blankListing({ settings, translations }), NO_SCHEDULER);
  return pieces.join('');
}
