import { isHtmlName } from '../../listing/file-types';
import type { Job } from '../../listing/model/job';
import type { Documents, VisibleDirectory } from '../../listing/model/listing';
import { findFile, mayHoldAny } from '../../listing/scan/any-case';
import { OUT_OF_REACH, readablePath } from '../../listing/visibility/decision';
import { stat } from '../../platform/disk/tracked';
import { readTextFile } from '../../platform/disk/text-file';
import { dictionary, filterLong } from '../../platform/engine/arrays';
import { appError, messageOf } from '../../platform/errors';
import { fromCp437 } from '../../platform/text/encoding/decode';
import { compileGlobAnyCase, hasWildcard } from '../../platform/text/matching/glob';
import { readableName } from '../../platform/text/encoding/legacy';
import { baseName, extensionOf } from '../../platform/text/parsing/paths';

const MAX_DOCUMENT_SIZE = 512 * 1024;
/** Rendering cannot yield, and takes milliseconds per kilobyte on the built-in engine. */
const MAX_MARKDOWN_SIZE = 128 * 1024;

export interface Document {
  name: string;
  /** `link` is for one that is too large to show. */
  format: 'markdown' | 'text' | 'nfo' | 'html' | 'link';
  text: string;
}

export type Role = keyof Documents;

export interface DocumentFile {
  /** In the directory, or an absolute path from the operator. */
  name: string;
  /** The operator spelt this name out, which is what lets it be HTML. */
  isNamed: boolean;
}

/** The first candidate that exists. One that is spelt out counts even if its row is hidden. */
function findDocument(job: Job, visibleDirectory: VisibleDirectory, role: Role): DocumentFile | undefined {
  const candidates = job.settings[role];
  const mayBeHere = mayHoldAny(visibleDirectory.all, candidates);
  for (const candidate of candidates) {
    if (candidate.startsWith('/')) return { name: candidate, isNamed: true };
    const isNamed = !hasWildcard(candidate);
    const name = mayBeHere
      ? findFile(isNamed ? visibleDirectory.all : visibleDirectory.contents, candidate)
      : undefined;
    if (name !== undefined) return { name, isNamed };
  }
  return undefined;
}

/** With `$autols_all_readmes`, every README, in the order of the candidates and then of the names. */
export function findDocuments(job: Job, visibleDirectory: VisibleDirectory, role: Role): DocumentFile[] {
  const first = findDocument(job, visibleDirectory, role);
  if (!first || role !== 'readme' || !job.settings.allReadmes) return first ? [first] : [];
  const found: DocumentFile[] = [];
  const isTaken = dictionary<boolean>();
  for (const candidate of job.settings.readme) {
    const isNamed = candidate.startsWith('/') || !hasWildcard(candidate);
    const matches = compileGlobAnyCase(candidate);
    const names = candidate.startsWith('/')
      ? [candidate]
      : filterLong((isNamed ? visibleDirectory.all : visibleDirectory.contents).files, (name) =>
          matches(readableName(name)),
        );
    for (const name of names.sort()) {
      if (!isTaken[name]) found.push({ name, isNamed });
      isTaken[name] = true;
    }
  }
  return found;
}

export function readDocument(
  job: Job,
  visibleDirectory: VisibleDirectory,
  role: Role,
  file: DocumentFile,
): Document | undefined {
  const isOperators = file.name.startsWith('/');
  const path = isOperators ? file.name : readablePath(job, visibleDirectory.directory, file.name, 'file');
  const name = baseName(file.name);
  const format = formatOf(file);
  const limit = format === 'markdown' ? MAX_MARKDOWN_SIZE : MAX_DOCUMENT_SIZE;
  try {
    if (path === undefined) throw new Error(OUT_OF_REACH);
    if (!isOperators && stat(path).size > limit && visibleDirectory.contents.files.includes(name))
      return { name, format: 'link', text: '' };
    const text = readTextFile(path, limit, format === 'nfo' ? fromCp437 : undefined);
    return text.trim() === '' ? undefined : { name, format, text };
  } catch (error) {
    if (isOperators) throw appError(`$autols_${role}: cannot read ${file.name}: ${messageOf(error)}`);
    job.warn(`${visibleDirectory.directory.path}${name} is not shown: ${messageOf(error)}`);
    return undefined;
  }
}

function formatOf({ name, isNamed }: DocumentFile): Document['format'] {
  const extension = extensionOf(name);
  if (extension === 'md' || extension === 'markdown') return 'markdown';
  if (extension === 'nfo' || extension === 'diz') return 'nfo';
  return isNamed && isHtmlName(name) ? 'html' : 'text';
}
