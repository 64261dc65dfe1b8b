// Finds what the rest of the configuration would do with an uploaded file: run it, serve it without the policy that
// stops its scripts, or trust it. autols judges a request by the settings of its own location, and knows none of that.
import {
  blockingDirectiveOf,
  handlerIn,
  inForce,
  listingDirectiveIn,
  ownDirectives,
  type Block,
} from '../../config/nginx/blocks';
import { everyLocation, isRegex, locationFor } from '../../config/nginx/match';
import { argumentsOf, type Directive } from '../../config/nginx/syntax';
import { variableOf } from '../../config/settings/read';
import { flatMap } from '../../platform/engine/arrays';
import type { Position } from '../../platform/errors';
import { assignmentsInForce, possibleSettings } from '../assignments';
import type { Problem } from '../problem';
import { hidingTestFor, sampleUrisOf } from '../protections';
import { POLICY_LINE, stopsScripts } from './headers';
import { isReachable, overlapOf, scriptFilenameOf, type Overlap } from './overlap';
import { fixFor } from './regex-locations';
import { allowsNewFiles, describeShare, type Share } from './share';

/** A location that passes on only such names is taken to have the files run, whatever the protocol is. */
const SCRIPT_NAME = /\.(?:php\d?|phtml|cgi|fcgi|pl|py|rb|sh|lua|aspx?|jsp)(?:\/|$)/;
const DOCUMENT_SETTINGS = ['header', 'readme', 'footer'] as const;

export function checkNeighbours(share: Share, servers: Block[], hasTime: () => boolean): Problem[] {
  if (share.path === undefined) return [];
  const isHidden = hidingTestFor(share.block, share.uri, share.definitions);
  const ownNames = trustedFilesOf(share.block, share.definitions).map(({ name }) => name);
  // autols protects these two names everywhere.
  const isProtected = (name: string): boolean => ['index.html', 'RULES', ...ownNames].includes(name);
  const answering = servers.filter((server) => ownDirectives(server, 'return').length === 0);
  return flatMap(answering, (server) =>
    flatMap(everyLocation(server), (other) => {
      if (!hasTime()) return [];
      const problems = checkLoginFile(share, other, isHidden);
      if (!allowsNewFiles(share) || blockingDirectiveOf(other)) return problems;
      const overlap = overlapOf(share, other, server);
      const trusted = trustedFilesOf(other, share.definitions).filter(({ name }) => !isProtected(name));
      return [
        ...problems,
        ...(overlap ? [...checkScripts(share, overlap), ...checkServing(share, overlap)] : []),
        ...flatMap(trusted, (file) => checkTrustedFile(share, overlap, file, isHidden)),
      ];
    }),
  );
}

/** Returns the URI that a file has in the share, or undefined if it lies outside. */
function uriInShare({ uri, path }: Share, file: string): string | undefined {
  return path !== undefined && file.startsWith(path) ? uri + file.slice(path.length) : undefined;
}

function checkLoginFile(share: Share, other: Block, isHidden: (uri: string) => boolean): Problem[] {
  // An inherited directive is reported for the server, and for no location.
  const name = 'auth_basic_user_file';
  const directives = other.opening?.name === 'location' ? ownDirectives(other, name) : inForce(other, name);
  return flatMap(directives, ({ args, position }) => {
    const uri = uriInShare(share, args[0]?.text ?? '');
    const message = `this file of passwords lies where visitors can write, through ${describeShare(share)}; move it out of that directory`;
    return uri === undefined ? [] : [{ message, position, isHint: isHidden(uri) }];
  });
}

/**
 * Reports a script location even if no file of its names can be uploaded, because PHP may take /photo.jpg/x.php for the
 * script photo.jpg.
 */
function checkScripts(share: Share, { other, server, uri, shareUri }: Overlap): Problem[] {
  const handler = handlerIn(other);
  if (!handler || other === share.block) return [];
  // An application with a single entry point runs no file that a URI names.
  if (/^(?:\$document_root|\$realpath_root)?\/[^$]*$/.test(scriptFilenameOf(other))) return [];
  const sample = (isRegex(other) ? sampleUrisOf(other, uri) : [`${uri}x`]).find(
    (each) =>
      each.startsWith(uri) &&
      (handler.name === 'fastcgi_pass' || SCRIPT_NAME.test(each)) &&
      locationFor(server, each) === other,
  );
  if (sample === undefined) return [];
  const isSameUri = server === share.server && uri === shareUri;
  if (isSameUri && !isRegex(other)) return [];
  const fix = isSameUri ? fixFor(other, share.block) : closingFix(uri, other);
  const message = `this ${handler.name} gets URIs such as ${sample}, and may run what visitors upload through ${describeShare(share)}; ${fix}`;
  return [{ message, position: handler.position }];
}

/** Says how to keep a location from the directory that it has at `uri`. */
function closingFix(uri: string, other: Block): string {
  const isAll = uri === '/' || uri === other.pattern;
  return `keep the uploads in a directory outside its root${isAll ? '' : `, or add "location ^~ ${uri} { return 404; }"`}`;
}

/** Checks a location that sends uploaded pages, which may be the share itself. */
function checkServing(share: Share, overlap: Overlap): Problem[] {
  const { other, server, uri } = overlap;
  const name = ['x.html', 'x.svg'].find((each) => isReachable(share, overlap, each));
  if (name === undefined || handlerIn(other)) return [];
  const problems: Problem[] = inForce(other, 'ssi')
    .filter(({ args }) => args[0]?.text.toLowerCase() === 'on')
    .map(({ position }) => ({
      message: `nginx runs the SSI commands in an upload such as ${uri}x.html, which can read internal locations; write "ssi off;" in the location that serves ${uri}`,
      position,
    }));
  if (inForce(other, 'add_header').some(stopsScripts)) return problems;
  const message = `what visitors upload through ${describeShare(share)} is served here too, as ${uri}${name}, where it can run scripts; ${closingFix(uri, other)}, or write here: ${POLICY_LINE}`;
  // Another server has another origin, and may be there to publish the uploads.
  return [...problems, { message, position: other.opening?.position, isHint: server !== share.server }];
}

interface TrustedFile {
  /** A name that counts in every directory, or an absolute path. */
  name: string;
  /** The directive or the setting that names the file. */
  source: string;
  position: Position;
}

/** Returns the files that a location takes for the operator's own: welcome files, RULES, templates and HTML headers. */
function trustedFilesOf(block: Block, definitions: Directive[]): TrustedFile[] {
  const welcomeFiles = flatMap(inForce(block, 'index'), (directive) =>
    argumentsOf(directive)
      .filter((name) => !/[$/]/.test(name))
      .map((name) => ({ name, source: 'index', position: directive.position })),
  );
  if (!listingDirectiveIn(block)) return welcomeFiles;
  const named = flatMap([...DOCUMENT_SETTINGS, 'index', 'rules', 'templatePath'] as const, (setting) => {
    const source = `$${variableOf(setting)}`;
    const isDocument = (DOCUMENT_SETTINGS as readonly string[]).includes(setting);
    return flatMap(possibleSettings(block, setting, definitions), (value) => ([] as string[]).concat(value))
      .filter((name) => (isDocument ? /^\/|^[^[*?]*\.html?$/i.test(name) : name !== ''))
      .map((name) => ({ name, source, position: assignmentsInForce(block, source, definitions)[0].value.position }));
  });
  return [...welcomeFiles, ...named];
}

function checkTrustedFile(
  share: Share,
  overlap: Overlap | undefined,
  { name, source, position }: TrustedFile,
  isHidden: (uri: string) => boolean,
): Problem[] {
  const isUsed = overlap && isReachable(share, overlap, '');
  const uri = name.startsWith('/') ? uriInShare(share, name) : isUsed ? overlap.shareUri + name : undefined;
  if (uri === undefined || locationFor(share.server, uri) !== share.block || isHidden(uri)) return [];
  const hidden = name.startsWith('/') ? uri : name;
  const message = `${source} trusts ${name}, which visitors can upload through ${describeShare(share)}; add there: set $autols_hide "$autols_hide ${hidden}";`;
  return [{ message, position, isHint: source === 'index' }];
}
