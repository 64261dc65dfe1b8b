import { readSettings } from '../config/settings/read';
import type { Listing } from '../listing/model/listing';
import { parseQuery } from '../listing/model/query';
import { lookUp } from '../platform/engine/arrays';
import { UNPACED } from '../platform/pace';
import { escapeAttribute } from '../platform/text/escape';
import { renderTemplate } from './template/render';
import { errorTemplate } from './themes.baked';

const WORDING: Record<string, string[]> = {
  403: ['Access denied', 'This file or directory is not open to you.'],
  404: ['Not found', 'There is nothing at this address. It may have been moved or removed.'],
};

/** `home` is where its link leads. The page repeats nothing from the request. */
export async function errorPage(status: number, title: string, home: string): Promise<string> {
  const [reason, explanation] = lookUp(WORDING, String(status)) ?? [
    'Something went wrong',
    'The request could not be served.',
  ];
  const settings = readSettings({ autols_title: title });
  settings.variables = [
    { key: 'Status', value: String(status) },
    { key: 'Reason', value: reason },
    { key: 'Explanation', value: explanation },
    { key: 'Home', value: escapeAttribute(home) },
  ];
  const listing: Listing = {
    settings,
    query: parseQuery(''),
    uri: '/',
    batches: [],
    shownCount: 0,
    brokenBytes: 0,
    leadsUpTo: () => false,
    known: {},
    directoryCount: 0,
    fileCount: 0,
    order: { key: 'name', isDescending: false },
    pageSize: Infinity,
    hasDescriptions: false,
    documents: {},
  };
  const pieces = await renderTemplate(errorTemplate(), listing, UNPACED);
  return pieces.join('');
}
