// Checks that a location in which `$autols_edit` can be on is protected by a login, because otherwise any visitor could
// make edits.
import type { Block } from '../config/nginx/blocks';
import type { Directive } from '../config/nginx/syntax';
import { meansOff } from '../config/settings/switches';
import { assignmentsInForce, textsOf } from './assignments';
import { limitOn, loginsFor, reportLimit, trustsUncheckedName } from './logins';
import type { Problem } from './problem';

/** Reports editing that cannot work, that needs no login, or that goes by a user name which no login has verified. */
export function checkEditing(block: Block, definitions: Directive[]): Problem[] {
  // A value that depends on the request may turn out to be "on", so only what surely means "off" is safe.
  const isOff = (text: string): boolean => text === '' || text === '0' || meansOff(text);
  if (textsOf(block, '$autols_edit', definitions).every(isOff)) return [];
  const limit = limitOn(block, ['POST']);
  if (limit) return [reportLimit(limit, 'edits')];
  const { position } = assignmentsInForce(block, '$autols_edit', definitions)[0].value;
  const logins = loginsFor(block, 'POST', definitions);
  if (logins.length === 0) {
    const message = `no login protects $autols_edit in the location ${block.pattern}, so anyone could edit; add auth_basic or auth_request`;
    return [{ message, position }];
  }
  const message = `$autols_edit goes by $remote_user, which only auth_basic checks, so in the location ${block.pattern} anyone could claim any name`;
  return trustsUncheckedName(block, '$autols_edit', logins, definitions) ? [{ message, position }] : [];
}
