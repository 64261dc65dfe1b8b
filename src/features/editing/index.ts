// Lets a visitor edit, from the page, the descriptions of entries (descript.ion) and the directory's settings
// (`.autols`). `$autols_edit` turns it on, and settings also need `$autols_overrides`. There is no login here; the
// operator protects the location with nginx.
//
// The feature's only step is the command `?edit=`. `?edit=state` returns what can be edited, as an `EditingState` in
// JSON. A POST to `?edit=descriptions` or `?edit=settings` saves a change (file.ts explains how) and returns the new
// state.
import type { CommandResult, Feature, Job } from '../../listing/model/job';
import type { VisibleDirectory } from '../../listing/model/listing';
import { mayAccess } from '../../platform/disk/untracked';
import { publicError } from '../../platform/errors';
import { descriptionChanges, descriptionFileFor, listedDescriptions } from './descriptions';
import { saveEdit, NOT_WRITABLE, readEditable } from './file';
import { formFields, settingChanges, settingsFileFor } from './settings';
import type { EditingState } from './state';

/** The JSON body of a POST. */
interface Submission {
  /** The version of the file that the editor was shown. */
  version: string;
  /** The new texts, by the href of an entry or the name of a setting. */
  values: Record<string, string>;
}

export const EDITING: Feature = {
  commands: {
    edit: (job, visibleDirectory, target) => Promise.resolve(handleEditCommand(job, visibleDirectory, target)),
  },
};

function handleEditCommand(job: Job, visibleDirectory: VisibleDirectory, target: string): CommandResult {
  'use lazy';
  const { root, locationSettings = job.settings, submission } = job;
  const { path, realPath } = visibleDirectory.directory;
  if (!locationSettings.edit) throw publicError(403, 'Editing is not offered here.');
  // The real path differs from the expected one if a symbolic link lies between the root and this directory.
  if (!path.startsWith(root.path) || realPath !== root.realPath + path.slice(root.path.length))
    throw publicError(403, 'This directory is reached through a link, so it cannot be edited here.');
  if (!mayAccess(realPath, 'write in')) throw publicError(403, NOT_WRITABLE);

  const descriptionFile = descriptionFileFor(job, visibleDirectory);
  const settingsFile = locationSettings.overrides.length > 0 ? settingsFileFor(visibleDirectory) : undefined;
  if (submission !== undefined) {
    const { version, values } = parseSubmission(submission);
    if (target === 'descriptions' && descriptionFile)
      saveEdit(descriptionFile, version, (lines) => descriptionChanges(values, visibleDirectory, lines));
    else if (target === 'settings' && settingsFile)
      saveEdit(settingsFile, version, (lines) => settingChanges(values, locationSettings, lines));
    else throw publicError(400, 'That cannot be edited here.');
  }

  const [descriptions, settings] = [descriptionFile, settingsFile].map((file) => file && readEditable(file));
  const state: EditingState = {
    descriptions: descriptions && {
      version: descriptions.version,
      texts: listedDescriptions(descriptions.text, visibleDirectory),
    },
    settings: settings && {
      version: settings.version,
      fields: formFields(settings.text, locationSettings, job.translations),
    },
  };
  const headers = { 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' };
  return { kind: 'bytes', body: Buffer.from(JSON.stringify(state)), mediaType: 'application/json', headers };
}

function parseSubmission(body: string): Submission {
  let parsed: { version?: unknown; values?: Record<string, unknown> | null } | null;
  try {
    parsed = JSON.parse(body) as typeof parsed;
  } catch {
    throw publicError(400, 'An edit must be JSON.');
  }
  const { version, values } = parsed ?? {};
  if (typeof version !== 'string' || typeof values !== 'object' || !values)
    throw publicError(400, 'An edit needs a version and values.');
  if (!Object.values(values).every((text) => typeof text === 'string')) throw publicError(400, 'A value must be text.');
  return { version, values: values as Submission['values'] };
}
