// Describes a location that has autols-manage.conf, for the other checks in this folder.
import { inForce, managingDirectiveIn, type Block } from '../../config/nginx/blocks';
import { everyLocation, isRegex } from '../../config/nginx/match';
import { diskPathFor } from '../../config/nginx/paths';
import type { Directive } from '../../config/nginx/syntax';
import { ACTIONS, type Action } from '../../config/settings/choices';
import { flatMap } from '../../platform/engine/arrays';
import type { Position } from '../../platform/errors';
import { withSlash } from '../../platform/text/parsing/paths';
import { possibleSettings, textsOf } from '../assignments';

export const METHOD_OF: Record<Action, string> = { upload: 'PUT', mkdir: 'MKCOL', rename: 'MOVE', delete: 'DELETE' };

export interface Share {
  block: Block;
  server: Block;
  definitions: Directive[];
  /** Where the location opens. The lines of the include itself are in a file that the operator did not write. */
  position?: Position;
  /** The prefix of the location, with a slash at its end. */
  uri: string;
  /** The directory at that URI. It is undefined unless the configuration gives it as an absolute path. */
  path?: string;
  /** What `$autols_manage` allows to at least some visitors. */
  actions: Action[];
}

export function sharesIn(servers: Block[], definitions: Directive[]): Share[] {
  return flatMap(servers, (server) =>
    everyLocation(server)
      .filter(managingDirectiveIn)
      .map((block) => {
        const uri = withSlash(block.pattern);
        const path = isPrefixLocation(block) ? diskPathFor(block, uri) : undefined;
        const isAbsolute = inForce(block, 'root', 'alias').some(({ args }) => args[0]?.text.startsWith('/'));
        const actions = possibleActions(block, definitions);
        const position = block.opening?.position;
        return { block, server, definitions, position, uri, path: isAbsolute ? path : undefined, actions };
      }),
  );
}

export function isPrefixLocation(block: Block): boolean {
  return block.opening?.name === 'location' && !isRegex(block) && block.modifier !== '=' && block.modifier !== '@';
}

function possibleActions(block: Block, definitions: Directive[]): Action[] {
  // A value that depends on the request may turn out to allow anything.
  const isUnknown = textsOf(block, '$autols_manage', definitions).some((text) => text.includes('$'));
  const values = possibleSettings(block, 'manage', definitions);
  return ACTIONS.filter((action) => isUnknown || values.some((actions) => actions.includes(action)));
}

/** Whether visitors can choose the name of a file, and so can create one that has a role. */
export function allowsNewFiles({ actions }: Share): boolean {
  return actions.includes('upload') || actions.includes('rename');
}

/** Names the location of a share in a message that stands somewhere else. */
export function describeShare({ block, position }: Share): string {
  return `the location ${block.pattern} at ${position?.file ?? ''}:${position?.line ?? 0}`;
}
