// The file that nginx serves for a directory instead of listing it.
import type { Settings } from '../config/settings/table';
import { inside, type Candidate, type Wiring } from '../config/wiring/resolve';
import type { Contents } from '../listing/model/entries';
import { mayHold } from '../listing/scan/entries';
import { canRead, tryStat } from '../platform/disk/read';
import type { Request } from './model/request';

/** By nginx's own `index`, unless `$autols_index` is set. */
export function indexFile(settings: Settings, request: Request, wiring: Wiring): Candidate | undefined {
  if (hasOwnIndex(request))
    return settings.index.map((name) => inside(request, name)).find(({ path = '' }) => tryStat(path)?.isFile());
  // nginx gives up at a name that it may not look for, and never comes to a URI after it.
  return wiring.index.find(({ path }, at) =>
    path === undefined ? at === 0 || canRead(request.path, 'enter') : tryStat(path),
  );
}

function hasOwnIndex({ variables }: Request): boolean {
  return (variables.autols_index ?? '').trim() !== '';
}

/** Why listing this directory may show what nginx would not have. */
export function exposuresIn(all: Contents, request: Request, { exposures, doubt }: Wiring): string[] {
  const isDoubtful = doubt !== '' && !hasOwnIndex(request) && mayHold(all, /\/(?:index|default)\.\w+\//i);
  if (!isDoubtful) return exposures;
  return [
    ...exposures,
    `${request.uri} is listed, but holds what may be an index file. nginx's "index" is unknown (${doubt}), so set $autols_index`,
  ];
}
