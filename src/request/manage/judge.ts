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
import { withoutDotSegments } from '../../platform/text/parsing/paths';
import type { Request } from '../model/request';
import { requireMovable, requireRemovable } from './contents';
import { parseDestination } from './destination';
import { cannotJudge, refusal, type Agreement, type Share, type Target, type WriteRequest } from './model';
import { pathOf, requireNewName, requireOwnerIfSticky, requireWritable, resolveTarget } from './targets';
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

/**
 * Returns what the dav module may do, and in which location. Throws a `Refusal`, or any error, if it may do nothing.
 */
export function judgeWrite(
  request: Request,
  write: WriteRequest,
  config: LocationConfig,
): Agreement & { share: Share } {
  const method = METHODS[write.method];
  if (!method) throw refusal('invalid', 'This method cannot write.');
  if (!write.isSameOrigin)
    throw refusal(
      'other-site',
      "A change must come from this site's own page.",
      `a proxy in front must pass Host on, which is "${write.host}" here`,
    );
  const settings = activateSettings(request.variables);
  requireAction(settings.manage, method[0]);
  const location = config.writable();
  if (typeof location === 'string') throw cannotJudge(location);
  requirePlainRoot(request, config);

  // A directory that only lacks its row is hidden all the same.
  settings.hiddenDirectories = 'absent';
  const { root, top } = locateInTree(request, settings, config);
  const job = createJob({ settings, root, top, features: FEATURES });
  const topUri = top.uri.length > location.uri.length ? top.uri : location.uri;
  const below = request.uri.slice(topUri.length);
  if (!request.uri.startsWith(location.uri) || request.uri === topUri)
    throw refusal('name', 'This directory cannot be changed.');
  const topPath = request.path.slice(0, request.path.length - below.length);
  if (below === '' || !topUri.startsWith(top.uri) || topPath + below !== request.path || !topPath.endsWith('/'))
    throw cannotJudge('the path does not follow the URI; end both the location and its alias with a slash');
  const shareTop = directoryAt(topPath, topUri);
  const uris = write.method === 'MOVE' ? [request.uri, parseDestination(write.destination, write.host)] : [request.uri];
  const near = uris
    .map(withoutDotSegments)
    .filter((uri) => uri.startsWith(topUri))
    .map((uri) => topPath + uri.slice(topUri.length));
  const whyTrusted = createTrustTest(job, location, shareTop, near, !write.isBeforeLogin);
  const share = { job, location, top: shareTop, whyTrusted };
  return Object.assign(method[1](share, request.uri, write), { share });
}

/** A variable in `root` or `alias`, such as the name of a user, may come from the visitor. */
function requirePlainRoot({ root }: Request, { fixedRoot }: LocationConfig): void {
  if (fixedRoot === '' || !root.startsWith(fixedRoot)) return;
  const segments = root.slice(fixedRoot.length).split('/');
  if (segments.includes('.') || segments.includes('..') || segments.slice(0, -1).includes(''))
    throw cannotJudge(`a variable in the root ${root} is empty, "." or ".."`);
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
  // Renaming a file to one of its own hard links would succeed, and do nothing.
  const isSameFile = destination.stats?.ino === source.stats?.ino && destination.stats?.dev === source.stats?.dev;
  if (destination.stats && (isDirectory || isSameFile)) throw refusal('exists', 'Something has this name already.');
  // An entry may keep a name that no new one could get.
  if (destination.stats || destination.name !== source.name) requireNewOrReplaceable(share, destination);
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
  requireOwnerIfSticky(target.parent, [target.name]);
  return target;
}

function requireNewOrReplaceable({ job }: Share, target: Target): void {
  if (!target.stats) requireNewName(target);
  else if (target.stats.isDirectory()) throw refusal('exists', 'A directory has this name already.');
  else if (!job.settings.manage.includes('delete'))
    throw refusal('exists', 'A file has this name already, and replacing is not allowed here.', '', 403);
  else requireOwnerIfSticky(target.parent, [target.name]);
}

/** The dav module ignores these headers. The ETag is the one that nginx sends with the file. */
function requirePreconditions({ stats }: Target, { ifMatch, ifNoneMatch }: WriteRequest): void {
  const etag = stats && `"${Math.floor(stats.mtimeMs / 1000).toString(16)}-${stats.size.toString(16)}"`;
  const matches = (header: string): boolean =>
    etag !== undefined && header.split(',').some((item) => ['*', etag].includes(item.trim()));
  if (ifMatch !== '' && !matches(ifMatch)) throw refusal('changed', 'The file has changed meanwhile.');
  if (matches(ifNoneMatch)) throw refusal('exists', 'Something has this name already.', '', 412);
}
