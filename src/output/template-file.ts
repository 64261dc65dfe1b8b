// Reads template files in a way that survives an upgrade. nginx runs the old bundle until it is reloaded, but reads
// templates from the disk, and the new ones may use syntax that the old bundle lacks. So `autols install` keeps each
// template that it replaces, and the old bundle goes on reading those.
import { tryStatUntracked, resolveLinks } from '../platform/disk/untracked';
import { readTextFile } from '../platform/disk/text-file';
import { OWN_REPLACED_TEMPLATES } from './replaced.baked';
import { MAX_TEMPLATE_SIZE } from './template/parse';

const INSTALLED_IN = '/templates/';

export function readTemplateFile(path: string): string {
  // The installer writes the copy before it replaces the file. Looking for the copy second thus cannot miss an upgrade.
  const text = readTextFile(path, MAX_TEMPLATE_SIZE);
  const kept = keptCopyOf(path) ?? keptCopyOf(resolveLinks(path) ?? '');
  return kept === undefined ? text : readTextFile(kept, MAX_TEMPLATE_SIZE);
}

function keptCopyOf(path: string): string | undefined {
  const at = path.lastIndexOf(INSTALLED_IN);
  if (at < 0) return undefined;
  const copy = `${path.slice(0, at)}/${OWN_REPLACED_TEMPLATES}${path.slice(at)}`;
  return tryStatUntracked(copy, true) ? copy : undefined;
}
