// Shows the checksum of each file, as the directory's own checksum files state it. None is ever computed. The feature
// is on when `$autols_columns` has `checksum`, a template uses checksums, or the listing is sorted by them. It takes
// part in `prepare`, where it adds the `checksums` annotation.
//
// Checksums come from two kinds of file (see sources.ts). A list, such as SHA256SUMS, names many files and is read at
// once. A companion, such as app.zip.sha256, is about one file and is only read when that file's checksum is needed.
import { isColumnNeeded } from '../../listing/columns';
import type { Contents, Directory } from '../../listing/model/entries';
import type { ListingDraft, Feature, Job } from '../../listing/model/job';
import { scan, subdirectory } from '../../listing/scan/scan';
import { requireReadable } from '../../listing/visibility/decision';
import { stat } from '../../platform/disk/tracked';
import { readTextFile } from '../../platform/disk/text-file';
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import { abortsRequest, messageOf } from '../../platform/errors';
import { inBatches } from '../../platform/scheduler';
import { readableName } from '../../platform/text/encoding/legacy';
import { baseName, directoryOf } from '../../platform/text/parsing/paths';
import { formatSize } from '../../platform/text/formatting/size';
import { parseGpgDigest, parseLine, algorithmRank, type Checksum } from './parse';
import { algorithmByName, findChecksumFiles } from './sources';

/** One page reads at most this many checksum files, and this many bytes from all of them together. */
const MAX_FILES = 10000;
const MAX_BYTES = 4 * 2 ** 20;
/** Estimates of the bytes of memory that the built-in engine takes, per byte of a list and per companion. */
const MEMORY_PER_BYTE = 30;
const MEMORY_PER_FILE = 8000;

/** What has been found and read so far for one page. */
interface ChecksumState {
  job: Job;
  /**
   * Maps a name as a list may write it to the entry's real name. Each entry has two keys: its readable name, and that
   * name in lower case after a slash. No name starts with a slash, so the two kinds cannot collide.
   */
  entries: Dictionary<string>;
  /** The best checksum found so far for each entry. */
  sums: Dictionary<Checksum>;
  /** The companions of each entry that have not been read yet. */
  companions: Dictionary<{ directory: Directory; name: string }[]>;
  /** How many files and bytes have been read, for the limits above. */
  files: number;
  bytes: number;
}

export const CHECKSUMS: Feature = {
  prepare: (draft) => (isColumnNeeded('checksum', draft) ? addChecksums(draft) : undefined),
};

async function addChecksums(draft: ListingDraft): Promise<void> {
  'use lazy';
  const { job, visibleDirectory, contents } = draft;
  const state: ChecksumState = {
    job,
    entries: dictionary(),
    sums: dictionary(),
    companions: dictionary(),
    files: 0,
    bytes: 0,
  };
  // A search or recursive RULES bring entries from subdirectories, whose checksum files must be read too.
  const prefixes = dictionary<boolean>();
  await inBatches(job.scheduler, contents.files, (batch) => {
    for (const name of batch) prefixes[directoryOf(name)] = true;
  });
  await readDirectory(state, draft, visibleDirectory.directory, '', visibleDirectory.all);
  for (const prefix of Object.keys(prefixes)) {
    if (prefix === '') continue;
    const below = subdirectory(visibleDirectory.directory, prefix.slice(0, -1), true);
    const all = await scan(job, below);
    await readDirectory(state, draft, below, prefix, all);
  }
  draft.annotators.checksums = ({ names }) => names.map((name) => checksumAnnotation(state, name));
}

/** Reads the lists of one directory and records its companions. `prefix` is its path below the listed directory. */
async function readDirectory(
  state: ChecksumState,
  draft: ListingDraft,
  directory: Directory,
  prefix: string,
  all: Contents,
): Promise<void> {
  const { scheduler } = state.job;
  const { lists, companions } = await findChecksumFiles(scheduler, all);
  for (const { name, subject } of companions) (state.companions[prefix + subject] ??= []).push({ directory, name });
  draft.readsFiles ||= companions.length > 0;
  if (companions.length > 100) await scheduler.reserveMemory(Math.min(companions.length, MAX_FILES) * MEMORY_PER_FILE);
  // Hidden names are indexed too. Otherwise the line of a hidden file might be taken for a visible entry whose name
  // differs only in case.
  if (lists.length > 0) indexEntries(state, prefix, all.files, draft.contents.files);
  for (const list of lists) {
    const hint = algorithmByName(list);
    const text = readChecksumFile(state, directory, list);
    await scheduler.reserveMemory(state.bytes * MEMORY_PER_BYTE);
    const record = (lines: string[]): void => {
      for (const line of lines) {
        const sum = parseLine(line, hint);
        const written = sum ? prefix + sum.name : '';
        const entry = state.entries[written] ?? state.entries[`/${written.toLowerCase()}`];
        if (entry !== undefined) state.sums[entry] = preferredSum(state.sums[entry], sum);
      }
    };
    await inBatches(scheduler, text.split('\n'), record, 256);
  }
}

/** Fills `entries`. Listed files from subdirectories are added for the top directory, whose lists may name them. */
function indexEntries({ entries }: ChecksumState, prefix: string, own: string[], listed: string[]): void {
  const addName = (name: string): void => {
    const shown = readableName(name);
    entries[shown] = name;
    entries[`/${shown.toLowerCase()}`] ??= name;
  };
  for (const name of own) addName(prefix + name);
  if (prefix === '') for (const name of listed) if (name.includes('/')) addName(name);
}

function preferredSum(first: Checksum | undefined, second: Checksum | undefined): Checksum | undefined {
  return !first || (second && algorithmRank(second.algorithm) < algorithmRank(first.algorithm)) ? second : first;
}

/** Returns the annotation of an entry: the algorithm, a space and the digest, or '' if it has no checksum. */
function checksumAnnotation(state: ChecksumState, entry: string): string {
  let sum = state.sums[entry];
  const companions = state.companions[entry] ?? [];
  // SHA-256 is the preferred algorithm, so its companion is read first, and then no other needs to be read.
  const likelyRank = (name: string): number =>
    algorithmRank(name.search(/\.sha256[^.]*(?:\.txt)?$/i) > 0 ? 'SHA-256' : '');
  for (const { directory, name } of companions.sort((a, b) => likelyRank(a.name) - likelyRank(b.name)))
    if (sum?.algorithm !== 'SHA-256')
      sum = preferredSum(sum, parseCompanion(readChecksumFile(state, directory, name), readableName(baseName(entry))));
  state.sums[entry] = sum;
  state.companions[entry] = undefined;
  return sum ? `${sum.algorithm} ${sum.digest}` : '';
}

/**
 * Finds the checksum of the file `subject` in the text of its companion. If there is only one digest, it counts
 * whatever name stands beside it, since the file may have had another name or path when it was hashed.
 */
function parseCompanion(text: string, subject: string): Checksum | undefined {
  const sums = text
    .split('\n')
    .map((line) => parseLine(line, ''))
    .filter(Boolean);
  if (sums.length < 2) return sums[0] ?? parseGpgDigest(text);
  return sums.find((sum) => baseName(sum?.name ?? '') === subject);
}

/** Returns the text of a checksum file. If it cannot be read or passes a limit, this warns and returns ''. */
function readChecksumFile(state: ChecksumState, directory: Directory, name: string): string {
  const { job } = state;
  if (++state.files > MAX_FILES) {
    if (state.files === MAX_FILES + 1)
      job.warn(`${directory.path}: checksums are read from at most ${MAX_FILES} files for one page`);
    return '';
  }
  try {
    const path = requireReadable(job, directory, name);
    const { size } = stat(path);
    if (state.bytes + size > MAX_BYTES)
      throw new Error(`the checksums of one page are limited to ${formatSize(MAX_BYTES)}`);
    state.bytes += size;
    return readTextFile(path, MAX_BYTES);
  } catch (error) {
    if (abortsRequest(error)) throw error;
    job.warn(`${directory.path}${name} is not used: ${messageOf(error)}`);
    return '';
  }
}
