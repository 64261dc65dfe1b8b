// Keeps copies of the templates that `autols install` replaces. Until nginx is reloaded it runs the earlier bundle,
// which may not understand the new templates. So a bundle first looks in the installation's `.replaced/HASH`, where
// HASH is a hash of the templates that it was built with (see output/template-file.ts).
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { REPLACED_TEMPLATES_DIRECTORY } from '../../output/replaced.baked';
import { replaceFile } from './output';

/**
 * Matches the name of a backup directory. A bundle contains its own, as the value of `REPLACED_TEMPLATES_DIRECTORY`.
 */
const BACKUP_DIRECTORY = /\.replaced\/[0-9a-f]{16}/;

/**
 * Creates the backup directory of the installed bundle, and returns all that need a copy of each replaced template.
 * Those of earlier bundles are included, since nginx may not have been reloaded after the last upgrade either.
 */
export function prepareReplacedTemplates(installation: string): string[] {
  const bundle = join(installation, 'autols.js');
  const hasBundle = statSync(bundle, { throwIfNoEntry: false })?.isFile();
  const backup = hasBundle ? BACKUP_DIRECTORY.exec(readFileSync(bundle, 'utf8'))?.[0] : undefined;
  if (backup && backup !== REPLACED_TEMPLATES_DIRECTORY) mkdirSync(join(installation, backup), { recursive: true });

  const own = join(installation, REPLACED_TEMPLATES_DIRECTORY);
  const parent = dirname(own);
  const backups = existsSync(parent) ? readdirSync(parent).map((name) => join(parent, name)) : [];
  return backups.filter((path) => path !== own && BACKUP_DIRECTORY.test(path));
}

/** Copies a template into each backup directory. An existing copy stays, as it is the one that its bundle came with. */
export function keepReplacedTemplate(backups: string[], name: string, content: Buffer): void {
  for (const backup of backups) if (!existsSync(join(backup, name))) replaceFile(join(backup, name), content);
}

/**
 * Removes the backup directory of the version that is being installed. It exists after a downgrade, and would keep this
 * bundle from reading the installed templates and any edits to them.
 */
export function removeOwnReplacedTemplates(installation: string): void {
  rmSync(join(installation, REPLACED_TEMPLATES_DIRECTORY), { recursive: true, force: true });
}
