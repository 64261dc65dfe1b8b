// The translated phrases of this part, which manage.html has as `data-` attributes.
import { formatPhrase, get } from '../../dom';
import type { Failure } from './server';

export function phrase(name: string, values: Record<string, string | number> = {}): string {
  return formatPhrase(get('#manage-phrases').dataset[name], values);
}

/** The marks keep a size such as "5 MiB" in order within a right-to-left sentence. */
export const leftToRight = (text: string): string => `\u2066${text}\u2069`;

export function describe({ reason, limit, status }: Failure): string {
  if (limit) return `${phrase(reason)} ${phrase('limit', { limit: leftToRight(limit) })}`;
  return reason === 'failed' && status ? `${phrase(reason)} (HTTP ${status})` : phrase(reason);
}
