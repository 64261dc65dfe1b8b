// Converts a parsed nginx directive into the `Statement` that the notes of all dialects refer to.
import { argumentsOf, type Directive } from '../../../../config/nginx/syntax';
import type { Statement } from '../notes';

export function statementOf(directive: Directive): Statement {
  return { name: directive.name, args: argumentsOf(directive), position: directive.position };
}
