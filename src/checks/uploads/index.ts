// Finds the mistakes around autols-manage.conf, which lets visitors upload, rename and delete. The checks that depend
// on who the workers are stand apart, in disk.ts.
import { listingDirectiveIn, managingDirectiveIn, type Block } from '../../config/nginx/blocks';
import { everyLocation } from '../../config/nginx/match';
import type { Directive } from '../../config/nginx/syntax';
import { flatMap } from '../../platform/engine/arrays';
import { possibleSettings, setDirectivesIn } from '../assignments';
import type { Problem } from '../problem';
import { checkAccess } from './access';
import { checkHeaders } from './headers';
import { checkLocation, checkPlacement } from './location';
import { checkNeighbours } from './neighbours';
import { checkRegexLocations } from './regex-locations';
import { isPrefixLocation, sharesIn } from './share';

/** Checks all servers together, because one can serve or run the files that are uploaded to another. */
export function checkUploads(servers: Block[], definitions: Directive[], hasTime = (): boolean => true): Problem[] {
  const problems = flatMap(servers, (server) => checkMissingInclude(server, definitions));
  return servers.some(hasShare) ? [...problems, ...checkShares(servers, definitions, hasTime)] : problems;
}

/** Whether any location of the server has autols-manage.conf. */
export function hasShare(server: Block): boolean {
  return everyLocation(server).some(managingDirectiveIn);
}

function checkShares(servers: Block[], definitions: Directive[], hasTime: () => boolean): Problem[] {
  'use lazy';
  return flatMap(sharesIn(servers, definitions), (share) => {
    if (!hasTime()) return [];
    if (!isPrefixLocation(share.block)) return checkPlacement(share);
    const problems = [...checkLocation(share), ...checkHeaders(share)];
    if (share.actions.length === 0) return problems;
    return [
      ...problems,
      ...checkAccess(share),
      ...checkRegexLocations(share, hasTime),
      ...checkNeighbours(share, servers, hasTime),
    ];
  });
}

/** Reports a `set $autols_manage` that has no effect. One in the server block may be meant for only some locations. */
function checkMissingInclude(server: Block, definitions: Directive[]): Problem[] {
  return flatMap(everyLocation(server), (block) => {
    if (block !== server && !listingDirectiveIn(block)) return [];
    const setting = setDirectivesIn(block).find(({ args }) => args[0]?.text.toLowerCase() === '$autols_manage');
    if (!setting || (block === server ? hasShare(server) : managingDirectiveIn(block))) return [];
    if (possibleSettings(block, 'manage', definitions).every((actions) => actions.length === 0)) return [];
    const message =
      '$autols_manage does nothing by itself; write "include autols/autols-manage.conf;" above the include of autols.conf';
    return [{ message, position: setting.position }];
  });
}
