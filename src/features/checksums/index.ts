// Checksums that the directory's own files state. None is ever computed.
import { isWanted } from '../../listing/columns';
import type { Contents, Directory } from '../../listing/model/entries';
import type { Draft, Feature, Job } from '../../listing/model/job';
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
import { parseGrouped, parseLine, rankOf, type Sum } from './parse';
import { algorithmByName, sourcesIn } from './sources';

/** For one page. */
const MAX_FILES = 10000;
const MAX_BYTES = 4 * 2 ** 20;
/** On the built-in engine. */
const MEMORY_PER_BYTE = 30;
const MEMORY_PER_FILE = 8000;

interface MemoryBudget {
  job: Job;
  /** The entries of the listing, by their readable names, and by a slash and that name in lower case. */
  entries: Dictionary<string>;
  sums: Dictionary<Sum>;
  /** The files beside an entry, which are read only once it is on the page. */
  companions: Dictionary<{ directory: Directory; name: string }[]>;
  files: number;
  bytes: number;
}

export const CHECKSUMS: Feature = {
  prepare: (draft) => (isWanted('checksum', draft) ? addChecksums(draft) : undefined),
};

async function addChecksums(draft: Draft): Promise<void> {
  const { job, visibleDirectory, contents } = draft;
  const memoryBudget: MemoryBudget = {
    job,
    entries: dictionary(),
    sums: dictionary(),
    companions: dictionary(),
    files: 0,
    bytes: 0,
  };
  // A search, or recursive RULES, bring entries from further down.
  const prefixes = dictionary<boolean>();
  await inBatches(job.scheduler, contents.files, (batch) => {
    for (const name of batch) prefixes[directoryOf(name)] = true;
  });
  await readDirectory(memoryBudget, draft, visibleDirectory.directory, '', visibleDirectory.all);
  for (const prefix of Object.keys(prefixes)) {
    if (prefix === '') continue;
    const below = subdirectory(visibleDirectory.directory, prefix.slice(0, -1), true);
    const all = await scan(job, below);
    await readDirectory(memoryBudget, draft, below, prefix, all);
  }
  draft.annotators.checksums = ({ names }) => names.map((name) => checksumOf(memoryBudget, name));
}

async function readDirectory(
  memoryBudget: MemoryBudget,
  draft: Draft,
  directory: Directory,
  prefix: string,
  all: Contents,
): Promise<void> {
  const { scheduler } = memoryBudget.job;
  const { lists, companions } = await sourcesIn(scheduler, all);
  for (const { name, subject } of companions)
    (memoryBudget.companions[prefix + subject] ??= []).push({ directory, name });
  draft.readsFiles ||= companions.length > 0;
  if (companions.length > 100) await scheduler.reserveMemory(Math.min(companions.length, MAX_FILES) * MEMORY_PER_FILE);
  // Hidden names too, or the line of one might be taken for an entry that differs only in case.
  if (lists.length > 0) noteEntries(memoryBudget, prefix, all.files, draft.contents.files);
  for (const list of lists) {
    const hint = algorithmByName(list);
    const text = read(memoryBudget, directory, list);
    await scheduler.reserveMemory(memoryBudget.bytes * MEMORY_PER_BYTE);
    const record = (lines: string[]): void => {
      for (const line of lines) {
        const sum = parseLine(line, hint);
        const written = sum ? prefix + sum.name : '';
        const entry = memoryBudget.entries[written] ?? memoryBudget.entries[`/${written.toLowerCase()}`];
        if (entry !== undefined) memoryBudget.sums[entry] = better(memoryBudget.sums[entry], sum);
      }
    };
    await inBatches(scheduler, text.split('\n'), record, 256);
  }
}

function noteEntries({ entries }: MemoryBudget, prefix: string, own: string[], listed: string[]): void {
  const annotation = (name: string): void => {
    const shown = readableName(name);
    entries[shown] = name;
    entries[`/${shown.toLowerCase()}`] ??= name;
  };
  for (const name of own) annotation(prefix + name);
  if (prefix === '') for (const name of listed) if (name.includes('/')) annotation(name);
}

function better(first: Sum | undefined, second: Sum | undefined): Sum | undefined {
  return !first || (second && rankOf(second.algorithm) < rankOf(first.algorithm)) ? second : first;
}

function checksumOf(memoryBudget: MemoryBudget, entry: string): string {
  let sum = memoryBudget.sums[entry];
  const companions = memoryBudget.companions[entry] ?? [];
  const likelyRank = (name: string): number => rankOf(name.search(/\.sha256[^.]*(?:\.txt)?$/i) > 0 ? 'SHA-256' : '');
  for (const { directory, name } of companions.sort((a, b) => likelyRank(a.name) - likelyRank(b.name)))
    if (sum?.algorithm !== 'SHA-256')
      sum = better(sum, sumIn(read(memoryBudget, directory, name), readableName(baseName(entry))));
  memoryBudget.sums[entry] = sum;
  memoryBudget.companions[entry] = undefined;
  return sum ? `${sum.algorithm} ${sum.digest}` : '';
}

/** A file with a single digest speaks of the file beside it, whatever name or path that was made under. */
function sumIn(text: string, subject: string): Sum | undefined {
  const sums = text
    .split('\n')
    .map((line) => parseLine(line, ''))
    .filter(Boolean);
  if (sums.length < 2) return sums[0] ?? parseGrouped(text);
  return sums.find((sum) => baseName(sum?.name ?? '') === subject);
}

/** Empty, with a warning, where it cannot be read. */
function read(memoryBudget: MemoryBudget, directory: Directory, name: string): string {
  const { job } = memoryBudget;
  if (++memoryBudget.files > MAX_FILES) {
    if (memoryBudget.files === MAX_FILES + 1)
      job.warn(`${directory.path}: checksums are read from at most ${MAX_FILES} files for one page`);
    return '';
  }
  try {
    const path = requireReadable(job, directory, name);
    const { size } = stat(path);
    if (memoryBudget.bytes + size > MAX_BYTES)
      throw new Error(`the checksums of one page are limited to ${formatSize(MAX_BYTES)}`);
    memoryBudget.bytes += size;
    return readTextFile(path, MAX_BYTES);
  } catch (error) {
    if (abortsRequest(error)) throw error;
    job.warn(`${directory.path}${name} is not used: ${messageOf(error)}`);
    return '';
  }
}
