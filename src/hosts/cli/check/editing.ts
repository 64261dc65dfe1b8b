import { inForce, own, valueOf, type Block } from '../../../config/nginx/blocks';
import { everyDirective, textsOf, type Directive } from '../../../config/nginx/syntax';
import { valuesIn } from './assignments';
import type { Problem } from './problems';
import { LOGINS } from './protections';

export function checkEditing(block: Block, all: Directive[]): Problem[] {
  const assignments = valuesIn(block, '$autols_edit', all);
  const choicesOf = (text: string): string[] => {
    const mapped = /^\$\w+$/.test(text) ? valuesIn(block, text, all) : [];
    return mapped.length > 0 ? mapped.map(({ value }) => value.text) : [text];
  };
  // A value that only a request can tell may be "on" too.
  if (assignments.flatMap(({ value }) => choicesOf(value.text)).every((text) => /^(?:off)?$/i.test(text))) return [];
  const { position } = assignments[0].value;
  const logins = loginsOf(block);
  if (logins.length === 0)
    return [
      {
        message: `no login protects $autols_edit in the location ${block.pattern}, so anyone could edit; add auth_basic or auth_request`,
        position,
      },
    ];
  const variables = ['$autols_edit', ...assignments.map(({ value }) => value.text)];
  const trustsName = all.some(
    (directive) =>
      directive.name === 'map' &&
      textsOf(directive)[0].includes('$remote_user') &&
      variables.includes(textsOf(directive)[1]),
  );
  if (!trustsName || logins.includes('auth_basic') || logins.includes('auth_pam')) return [];
  return [
    {
      message: `$autols_edit goes by $remote_user, which only auth_basic checks, so in the location ${block.pattern} anyone could claim any name`,
      position,
    },
  ];
}

/** Those that a POST must pass. */
function loginsOf(block: Block): string[] {
  const forWrites = own(block, 'limit_except').filter(
    (directive) => !textsOf(directive).some((method) => /^post$/i.test(method)),
  );
  const inner = everyDirective(forWrites);
  const isOn = (name: string): boolean =>
    ![undefined, 'off'].includes(
      inner.findLast((directive) => directive.name === name)?.args[0].text ?? valueOf(block, name),
    );
  const isOptional =
    valueOf(block, 'satisfy') === 'any' && inForce(block, 'allow', 'deny').some(({ name }) => name === 'allow');
  return [
    ...(isOptional ? [] : LOGINS.filter(isOn)),
    ...(valueOf(block, 'ssl_verify_client') === 'on' ? ['ssl_verify_client'] : []),
  ];
}
