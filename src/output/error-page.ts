import { say, type Words } from '../config/language/words';
import { readSettings } from '../config/settings/read';
import { blankListing } from '../listing/blank';
import { NO_SCHEDULER } from '../platform/scheduler';
import { escapeAttribute } from '../platform/text/escaping/escape';
import { unpacked } from './template/flat';
import { renderTemplate } from './template/render';
import { ERROR_TEMPLATE } from './themes.baked';

/** `home` is where its link leads. The page repeats nothing from the request. */
export async function errorPage(status: number, title: string, home: string, words: Words): Promise<string> {
  const key = say(words, `error-${status}`) === '' ? 'error' : `error-${status}`;
  const settings = readSettings({ autols_title: title });
  settings.variables = [
    { key: 'Status', value: String(status) },
    { key: 'Reason', value: escapeAttribute(say(words, key)) },
    { key: 'Explanation', value: escapeAttribute(say(words, `${key}-why`)) },
    { key: 'Home', value: escapeAttribute(home) },
  ];
  const pieces = await renderTemplate(unpacked(ERROR_TEMPLATE), blankListing({ settings, words }), NO_SCHEDULER);
  return pieces.join('');
}
