// Reads the limit on uploads, and says in words what `$autols_manage` allows, for `autols serve` and the container
// image.
import { flatMap } from '../../platform/engine/arrays';
import { ACTIONS, type Action } from './choices';
import { bytes } from './parsers';

const MAX_UPLOAD_LIMIT = 2 ** 50;

const WORDS: Record<Action, string[]> = {
  upload: ['upload files'],
  mkdir: ['create directories'],
  rename: ['rename', 'move'],
  delete: ['delete'],
};

export function parseUploadSize(text: string): number {
  const size = bytes.parse(text);
  if (size > MAX_UPLOAD_LIMIT) throw new Error('expected at most 1024t, or 0 for no limit');
  return size;
}

/** Returns a phrase such as "upload files, replace them and delete". `actions` must not be empty. */
export function describeActions(actions: readonly Action[]): string {
  const words = flatMap([...ACTIONS], (action) => (actions.includes(action) ? WORDS[action] : []));
  if (actions.includes('upload') && actions.includes('delete')) words.splice(1, 0, 'replace them');
  const last = words[words.length - 1];
  return words.length === 1 ? last : `${words.slice(0, -1).join(', ')} and ${last}`;
}
