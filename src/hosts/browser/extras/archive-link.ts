import { MAX_TAGS, tagOf } from '../../../platform/text/hashing/name-tag';
import { get } from '../dom';
import { hrefOf, type Row } from '../rows';
import type { Table } from '../table';

/** Any server and proxy takes an address of this length. */
const LONGEST_READABLE = 2000;

/** The arguments that make an archive of just these rows; undefined if they are too many. */
export function archiveArguments(chosen: Row[], table: Table, isAllShown: boolean): string | undefined {
  const hrefs = chosen.map((row) => hrefOf(row).replace(/\/$/, ''));
  const names = hrefs.map((href) => `name=${href}`).join('&');
  // The server looks for them among the rows that it sent.
  const sent = fieldsOf(get('#sort', table.element));
  if (names.length <= LONGEST_READABLE) return [...sent, names].join('&');
  if (hrefs.length <= MAX_TAGS) return [...sent, `pick=${hrefs.map(tagOf).join('')}`].join('&');
  return isAllShown && !table.isPaged ? fieldsOf(get('#archive')).join('&') : undefined;
}

function fieldsOf(form: HTMLElement): string[] {
  return [...form.querySelectorAll<HTMLInputElement>('[type=hidden]')].map(
    ({ name, value }) => `${name}=${encodeURIComponent(value)}`,
  );
}
