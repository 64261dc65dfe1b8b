// Keeps the templates that an upgrade replaces, for an nginx that still runs an earlier bundle. That bundle reads
// them through output/template-file.ts.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { OWN_REPLACED_TEMPLATES } from '../../output/replaced.baked';
import { replaceFile } from './output';

/** The form of `OWN_REPLACED_TEMPLATES`, which every bundle that looks for kept templates contains. */
const PLACE_IN_BUNDLE = /\.replaced\/[0-9a-f]{16}/;

/**
 * Returns the directories that need a copy of each replaced template: one for the installed bundle, and those of
 * earlier ones, since nginx may not have been reloaded after the last upgrade either.
 */
export function prepareReplacedTemplates(installation: string): string[] {
  const bundle = join(installation, 'autols.js');
  const hasBundle = statSync(bundle, { throwIfNoEntry: false })?.isFile();
  const place = hasBundle ? PLACE_IN_BUNDLE.exec(readFileSync(bundle, 'utf8'))?.[0] : undefined;
  if (place && place !== OWN_REPLACED_TEMPLATES) mkdirSync(join(installation, place), { recursive: true });

  const own = join(installation, OWN_REPLACED_TEMPLATES);
  const parent = dirname(own);
  const places = existsSync(parent) ? readdirSync(parent).map((name) => join(parent, name)) : [];
  return places.filter((path) => path !== own && PLACE_IN_BUNDLE.test(path));
}

/** A copy that is there already is the older one, and so the right one for that bundle. */
export function keepReplacedTemplate(places: string[], name: string, content: Buffer): void {
  for (const place of places) if (!existsSync(join(place, name))) replaceFile(join(place, name), content);
}

/** After a return to an earlier version, its bundle has to read the installed templates again, with any edits. */
export function forgetOwnReplacedTemplates(installation: string): void {
  rmSync(join(installation, OWN_REPLACED_TEMPLATES), { recursive: true, force: true });
}
