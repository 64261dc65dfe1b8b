// Decides whether a request may write. nginx's dav module accepts anything, so nginx/autols-manage.conf lets it see a
// request only after `judgeWrite` has agreed. autols itself changes nothing.
//
// This file has the rules of each method. targets.ts checks each entry that a request names, contents.ts what is inside
// a directory, and trusted.ts knows the files that configure a listing. Nothing here pauses, so no other request of the
// same worker can come between the judgement and the write.
import type { LocationConfig } from '../../config/nginx/location-config';
import type { Action } from '../../config/settings/choices';
import { activateSettings } from '../../config/settings/read';
import { FEATURES } from '../../features';
import { createJob } from '../../listing/create-job';
import { directoryAt } from '../../listing/scan/scan';
import { locateInTree } from '../../listing/visibility/path-in-tree';
import { formatSize } from '../../platform/text/formatting/size';
import { directoryOf } from '../../platform/text/parsing/paths';
import type { Request } from '../model/request';
import { requireMovable, requireRemovable } from './contents';
import { parseDestination } from './destination';
import { refusal, type Agreement, type Share, type Target, type WriteRequest } from './model';
import { pathOf, requireNewName, requireWritable, resolveTarget } from './targets';
import { createTrustTest } from './trusted';

const DOING: Record<Action, string> = {
  upload: 'Uploading',
  mkdir: 'Creating directories',
  rename: 'Renaming and moving',
  delete: 'Deleting and replacing',
};

type Rule = (share: Share, uri: string, write: WriteRequest) => Agreement;

const METHODS: Record<string, [Action, Rule] | undefined> = {
  PUT: ['upload', judgeUpload],
  MKCOL: ['mkdir', judgeNewDirectory],
  MOVE: ['rename', judgeMove],
  DELETE: ['delete', judgeDelete],
};

/** Returns what the dav module may do, and in which location. Throws a `Refusal`, or any error, if it may do nothing. */
export function judgeWrite(
  request: Request,
  write: WriteRequest,
  config: LocationConfig,
): Agreement & { share: Share } {
  const method = METHODS[write.method];
  if (!method) throw refusal('invalid', 'This method cannot write.');
  if (!write.isSameOrigin) throw refusal('other-site', "A change must come from this site's own page.");
  const settings = activateSettings(request.variables);
  requireAction(settings.manage, method[0]);
  const location = config.writable();
  if (typeof location === 'string') throw cannotJudge(location);

  // A directory that only lacks its row is hidden all the same.
  settings.hiddenDirectories = 'absent';
  const { root, top } = locateInTree(request, settings, config);
  const job = createJob({ settings, root, top, features: FEATURES });
  const topUri = top.uri.length > location.uri.length ? top.uri : location.uri;
  const below = request.uri.slice(topUri.length);
  if (!request.uri.startsWith(topUri) || below === '') throw refusal('name', 'This directory cannot be changed.');
  const topPath = request.path.slice(0, request.path.length - below.length);
  if (!topUri.startsWith(top.uri) || topPath + below !== request.path || !topPath.endsWith('/'))
    throw cannotJudge('the path does not follow the URI; end both the location and its alias with a slash');
  const shareTop = directoryAt(topPath, topUri);
  const whyTrusted = createTrustTest(job, location, shareTop, directoryOf(request.path));
  const share = { job, location, top: shareTop, whyTrusted };
  return Object.assign(method[1](share, request.uri, write), { share });
}

function cannotJudge(cause: string): Error {
  return refusal('failed', 'The server cannot judge this request. Its log says why.', `nothing is written: ${cause}`);
}

function requireAction(allowed: Action[], action: Action): void {
  if (!allowed.includes(action)) throw refusal('not-allowed', `${DOING[action]} is not allowed here.`);
}

function judgeUpload(share: Share, uri: string, write: WriteRequest): Agreement {
  if (uri.endsWith('/')) throw refusal('invalid', 'The URL of an upload must end in the name of the file.');
  if (write.contentRange !== '') throw refusal('invalid', 'A file must be uploaded whole.');
  const { maxBodySize } = share.location;
  if (maxBodySize > 0 && write.size > maxBodySize)
    throw refusal('too-large', `The file is too large. The limit is ${formatSize(maxBodySize)}.`);
  const target = resolveTarget(share, uri, 'file');
  requirePreconditions(target, write);
  requireNewOrReplaceable(share, target);
  requireWritable(target);
  return { target, isDirectory: false, newFile: pathOf(target) };
}

function judgeNewDirectory(share: Share, uri: string): Agreement {
  const target = resolveTarget(share, uri, 'directory');
  // WebDAV has this status for a directory that exists.
  if (target.stats) throw refusal('exists', 'Something has this name already.', '', 405);
  requireNewName(target);
  requireWritable(target);
  return { target, isDirectory: true };
}

function judgeDelete(share: Share, uri: string, write: WriteRequest): Agreement {
  const target = existingTarget(share, uri, write);
  // A symbolic link gets no slash, even if it leads to a directory, or nginx would empty that directory.
  const isDirectory = target.stats?.isDirectory() === true;
  if (isDirectory) requireRemovable(share, target);
  return { target, isDirectory };
}

function judgeMove(share: Share, uri: string, write: WriteRequest): Agreement {
  const destinationUri = parseDestination(write.destination, write.host);
  if (!/^[TF]?$/i.test(write.overwrite)) throw refusal('invalid', 'Overwrite must be T or F.');
  const source = existingTarget(share, uri, write);
  // From another directory, or under another name, a symbolic link could show what is hidden.
  if (source.stats?.isSymbolicLink()) throw refusal('name', 'A symbolic link cannot be renamed or moved.');
  const isDirectory = source.stats?.isDirectory() === true;
  if (isDirectory !== destinationUri.endsWith('/'))
    throw refusal('invalid', 'Destination must end in a slash for a directory, and only then.');
  const destination = resolveTarget(share, destinationUri, isDirectory ? 'directory' : 'file');
  if (destination.stats && /f/i.test(write.overwrite))
    throw refusal('exists', 'Something has this name already.', '', 412);
  if (destination.stats && (isDirectory || pathOf(destination) === pathOf(source)))
    throw refusal('exists', 'Something has this name already.');
  requireNewOrReplaceable(share, destination);
  requireWritable(destination);
  if (isDirectory) requireMovable(share, source, destination);
  return { target: source, isDirectory, newFile: isDirectory ? undefined : pathOf(destination) };
}

/** Returns the entry that a request is to take away from its directory. */
function existingTarget(share: Share, uri: string, write: WriteRequest): Target {
  const target = resolveTarget(share, uri, uri.endsWith('/') ? 'directory' : 'either');
  if (!target.stats) throw refusal('missing', 'There is no such file or directory.');
  requirePreconditions(target, write);
  requireWritable(target);
  return target;
}

function requireNewOrReplaceable({ job }: Share, target: Target): void {
  if (!target.stats) requireNewName(target);
  else if (target.stats.isDirectory()) throw refusal('exists', 'A directory has this name already.');
  else if (!job.settings.manage.includes('delete'))
    throw refusal('exists', 'A file has this name already, and replacing is not allowed here.', '', 403);
}

/** The dav module ignores these headers. The ETag is the one that nginx sends with the file. */
function requirePreconditions({ stats }: Target, { ifMatch, ifNoneMatch }: WriteRequest): void {
  const etag = stats && `"${Math.floor(stats.mtimeMs / 1000).toString(16)}-${stats.size.toString(16)}"`;
  const matches = (header: string): boolean =>
    etag !== undefined && header.split(',').some((item) => ['*', etag].includes(item.trim()));
  if (ifMatch !== '' && !matches(ifMatch)) throw refusal('changed', 'The file has changed meanwhile.');
  if (matches(ifNoneMatch)) throw refusal('exists', 'Something has this name already.', '', 412);
}
