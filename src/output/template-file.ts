// Reads template files in a way that survives an upgrade.
//
// After `autols install`, nginx runs the old bundle until it is reloaded. But it reads templates from the disk, and an
// operator's template may include installed ones, whose new versions may use syntax that the old bundle lacks. So
// before the installer replaces INSTALLATION/templates/NAME, it copies the old file to
// INSTALLATION/.replaced/DIGEST/templates/NAME, where DIGEST identifies the templates that the old bundle came with.
// Each bundle knows its own digest and prefers the copy under it. The old bundle thus goes on reading the old
// templates, while the new bundle finds no copy and reads the new ones. The installer's side is in
// hosts/cli/replaced-templates.ts.
import type { Settings } from '../config/settings/table';
import { tryStatUntracked, resolveLinks } from '../platform/disk/untracked';
import { readTextFile } from '../platform/disk/text-file';
import { REPLACED_TEMPLATES_DIRECTORY } from './replaced.baked';
import type { TemplateSource } from './template/load';
import { MAX_TEMPLATE_SIZE } from './template/parse';

const TEMPLATES_DIRECTORY = '/templates/';

/** Returns what loading one of the operator's templates needs under these settings. */
export function templateSourceFor({ sections, variables }: Settings): TemplateSource {
  return {
    read: readTemplateFile,
    hasSection: (name) => sections.includes(name),
    hasVariable: (name) => variables.some(({ key }) => key === name),
  };
}

/** Returns the text of a template file, or that of its kept copy if an upgrade has replaced the file. */
export function readTemplateFile(path: string): string {
  // The installer writes the copy before it replaces the file. So if this read gets the new text, the copy exists
  // already, and looking for the copy after the read cannot miss an upgrade.
  const text = readTextFile(path, MAX_TEMPLATE_SIZE);
  const kept = findKeptCopy(path) ?? findKeptCopy(resolveLinks(path) ?? '');
  return kept === undefined ? text : readTextFile(kept, MAX_TEMPLATE_SIZE);
}

/** Returns the path of the copy that the installer has kept of this file for this bundle, if there is one. */
function findKeptCopy(path: string): string | undefined {
  const at = path.lastIndexOf(TEMPLATES_DIRECTORY);
  if (at < 0) return undefined;
  const copy = `${path.slice(0, at)}/${REPLACED_TEMPLATES_DIRECTORY}${path.slice(at)}`;
  return tryStatUntracked(copy) ? copy : undefined;
}
