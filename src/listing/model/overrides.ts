// The types for `.autols` files, which override settings for a directory. overrides/chain.ts explains how they work.
import type { Overridable } from '../../config/settings/choices';
import type { Settings } from '../../config/settings/table';
import type { Dictionary } from '../../platform/engine/arrays';
import type { Position } from '../../platform/errors';
import type { StepLimit } from '../../platform/text/matching/glob';

type CamelCase<Name> = Name extends `${infer First}_${infer Rest}` ? `${First}${Capitalize<Rest>}` : Name;

/** The keys of the `Settings` that a `.autols` file can set. */
export type OverriddenName = CamelCase<Overridable>;

/** One parsed `.autols` file. */
export interface Overrides {
  /** The settings that the file sets, already checked. */
  values: Partial<Pick<Settings, OverriddenName>>;
  /** The problems with the file that have not been logged yet. */
  warnings: { message: string; position: Position }[];
}

/** A file as part of a chain, which is the list of the files that apply to a directory. */
export interface OverridesLevel extends Overrides {
  /** The path of the file's directory as it was reached, so possibly through symlinks. It ends in a slash. */
  path: string;
  /** The totals of this file and those above it. */
  totals: ChainTotals;
}

/** How much the files of a chain contain together. overrides/limits.ts has a limit for each field. */
export interface ChainTotals {
  files: number;
  /** The length of the files. The other possible meanings of a `hide` line count as if they had been written. */
  characters: number;
  /** The lines other than comments and empty lines. */
  lines: number;
  /** The lines that name no setting. They are costly, because the warning looks for a name to suggest. */
  unknownNames: number;
  /** The items of all lists other than `columns`. */
  patterns: number;
  /** The words and wildcards in lists. Each takes work to parse, whether or not it ends up in a pattern. */
  listTokens: number;
}

/** What a job has spent on `.autols` files and on untrusted globs. listing/overrides/work-budget.ts has the limits. */
export interface WorkBudget extends StepLimit {
  /** How many steps were granted since the job began. `stepsLeft` of them are still unused. */
  stepsGranted: number;
  /** The bytes of memory spent on reading `.autols` files since the last chance to pause. */
  bytesSincePause: number;
  /** The bytes of memory spent on reading them since the job began. */
  bytesInTotal: number;
  /** Whether a limit for the whole request has been exceeded. A walk then enters no more directories. */
  isExhausted?: boolean;
}

/** The state that a job shares with its copies. Each field is created on first use, so it costs nothing until then. */
export interface SharedState {
  workBudget?: WorkBudget;
  /** The chains that have been read, by directory path, and the tracking of dependencies that they were read under. */
  chains?: { tracking: unknown; byPath: Dictionary<OverridesLevel[]> };
}
