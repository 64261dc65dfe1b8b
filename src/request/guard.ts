// The logic of the guard, `autols.hidden`. Leaving a file out of a listing does not stop nginx from serving it to
// someone who knows its URL. The guard applies the same visibility rules to any request, so that the location can
// refuse it.
import { activateSettings } from '../config/settings/read';
import type { Settings } from '../config/settings/table';
import type { LocationConfig } from '../config/nginx/location-config';
import { triedFile } from '../config/nginx/try-files';
import type { HiddenReason } from '../listing/model/visibility';
import { createJob } from '../listing/create-job';
import { whyPathIsHidden } from '../listing/visibility/decision';
import { locateInTree } from '../listing/visibility/path-in-tree';
import { tryStat } from '../platform/disk/tracked';
import { segmentsOf, withoutDotSegments } from '../platform/text/parsing/paths';
import type { Request } from './model/request';
import { indexFile } from './welcome';

/**
 * Returns why the file or directory that a request names is hidden, or undefined if it is visible. If `try_files` or
 * `index` would make nginx send another file of the same tree, that file has to be visible too.
 */
export function whyRequestIsHidden(request: Request, locationConfig: LocationConfig): HiddenReason {
  const settings = activateSettings(request.variables);
  const isDirectory = tryStat(request.path)?.isDirectory() === true;
  const pathInTree = locateInTree(request, settings, locationConfig);
  const job = createJob({ settings, root: pathInTree.root, top: pathInTree.top });
  const reason = whyPathIsHidden(job, pathInTree.segments, isDirectory ? 'directory' : 'file');
  const chosen = reason ? undefined : predictServedFile(request, settings, locationConfig, isDirectory);
  if (chosen === undefined || !chosen.startsWith(pathInTree.top.path)) return reason;
  return whyPathIsHidden(job, segmentsOf(chosen.slice(pathInTree.top.path.length)), 'file');
}

/** Predicts the path of the file that `try_files` or `index` will choose, because the guard runs before both. */
function predictServedFile(
  request: Request,
  settings: Settings,
  locationConfig: LocationConfig,
  isDirectory: boolean,
): string | undefined {
  const path = (triedFile(locationConfig) ?? (isDirectory ? indexFile(settings, request, locationConfig) : undefined))
    ?.path;
  return path && withoutDotSegments(path);
}
