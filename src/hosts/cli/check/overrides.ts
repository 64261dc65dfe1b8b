import { OVERRIDABLE } from '../../../config/settings/choices';
import { VARIABLE_NAMES } from '../../../config/settings/names.baked';
import { readSettings } from '../../../config/settings/read';
import type { Settings } from '../../../config/settings/table';
import type { Block } from '../../../config/nginx/blocks';
import { isRegex } from '../../../config/nginx/match';
import type { Directive } from '../../../config/nginx/syntax';
import { readOverrides } from '../../../listing/overrides/file';
import { OVERRIDES_FILE } from '../../../listing/overrides/syntax';
import { withSlash } from '../../../platform/text/parsing/paths';
import { directoriesUnder } from '../directories';
import { pathOf } from '../nginx-conf/paths';
import { possibleValues } from './assignments';
import { problemsOrError, type Problem } from './problems';

/** Without `--overrides`, all that can be allowed is taken to be. */
export function checkOverridesFile(path: string, settings: Settings): Problem[] {
  const overrides = settings.overrides.length > 0 ? settings.overrides : [...OVERRIDABLE];
  return readOverrides(path, { ...settings, overrides })?.warnings ?? [];
}

export function overridesFilesUnder(top: string): string[] {
  return [...directoriesUnder(withSlash(top), false)]
    .filter(({ names }) => names?.includes(OVERRIDES_FILE))
    .map(({ path }) => path + OVERRIDES_FILE);
}

/** In the tree of a location that reads them. They are hints, since an upload must not stop `autols check && reload`. */
export function checkOverridesOf(block: Block, all: Directive[]): Problem[] {
  const valueOf = (variable: string): string | undefined => possibleValues(block, `$${variable}`, all).find(Boolean);
  const top = valueOf('autols_overrides') && !isRegex(block) ? pathOf(block, block.pattern) : undefined;
  if (top === undefined) return [];
  // A wrong value has been reported already.
  const problems = problemsOrError(() => {
    const settings = readSettings(Object.fromEntries(VARIABLE_NAMES.map((variable) => [variable, valueOf(variable)])));
    return overridesFilesUnder(top).flatMap((file) => checkOverridesFile(file, settings));
  });
  return problems.filter(({ position }) => position).map((problem) => ({ ...problem, isHint: true }));
}
