// `?edit=state` tells what can be edited. A POST to `?edit=descriptions` or `?edit=settings` saves, and tells it anew.
import type { CommandResult, Feature, Job } from '../../listing/model/job';
import type { VisibleDirectory } from '../../listing/model/listing';
import { mayAccess } from '../../platform/disk/untracked';
import { publicError } from '../../platform/errors';
import { describing, descriptionFileOf, descriptionsIn } from './descriptions';
import { edit, NOT_WRITABLE, readEditable } from './file';
import { fieldsIn, setting, settingsFileOf } from './settings';
import type { State } from './state';

interface Submission {
  version: string;
  values: Record<string, string>;
}

export const EDITING: Feature = {
  commands: { edit: (job, visibleDirectory, what) => Promise.resolve(answer(job, visibleDirectory, what)) },
};

function answer(job: Job, visibleDirectory: VisibleDirectory, what: string): CommandResult {
  const { root, operator = job.settings, submission } = job;
  const { path, realPath } = visibleDirectory.directory;
  if (!operator.edit) throw publicError(403, 'Editing is not offered here.');
  if (!path.startsWith(root.path) || realPath !== root.realPath + path.slice(root.path.length))
    throw publicError(403, 'This directory is reached through a link, so it cannot be edited here.');
  if (!mayAccess(realPath, 'write in')) throw publicError(403, NOT_WRITABLE);

  const descriptionFile = descriptionFileOf(job, visibleDirectory);
  const settingsFile = operator.overrides.length > 0 ? settingsFileOf(visibleDirectory) : undefined;
  if (submission !== undefined) {
    const { version, values } = parseSubmission(submission);
    if (what === 'descriptions' && descriptionFile)
      edit(descriptionFile, version, (lines) => describing(values, visibleDirectory, lines));
    else if (what === 'settings' && settingsFile)
      edit(settingsFile, version, (lines) => setting(values, operator, lines));
    else throw publicError(400, 'That cannot be edited here.');
  }

  const [descriptions, settings] = [descriptionFile, settingsFile].map((file) => file && readEditable(file));
  const state: State = {
    descriptions: descriptions && {
      version: descriptions.version,
      texts: descriptionsIn(descriptions.text, visibleDirectory),
    },
    settings: settings && { version: settings.version, fields: fieldsIn(settings.text, operator, job.translations) },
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
