// nginx's directives in the form that notes refer to.
import { textsOf, type Directive } from '../../../../config/nginx/syntax';
import type { Statement } from '../notes';

export function statementOf(directive: Directive): Statement {
  return { name: directive.name, args: textsOf(directive), position: directive.position };
}
