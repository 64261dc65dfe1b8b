// <!--[Text?Key=files]--> is a phrase of the page's language, with the variables that it names filled in.
import { fillIn, phrase, type Fill } from '../../config/language/translations';
import { lookUp } from '../../platform/engine/arrays';
import { escapeHtml, legible } from '../../platform/text/escaping/escape';
import { findAttribute, type VariableNode } from './tree';
import { readValue, type ReadValue } from './values';
import { VARIABLES, type Scope } from './variables';

export function readPhrase(node: VariableNode, key: string, scope: Scope): ReadValue {
  const fill: Fill = (name) => {
    const variable = lookUp(VARIABLES, name);
    return variable && !variable.loop ? readValue(name, undefined, scope).texts[0] : undefined;
  };
  const text = phrase(scope.listing.translations, key.toLowerCase(), fill);
  if (!findAttribute(node, 'Bold')) return { kind: 'text', texts: [fillIn(text, fill)], isPerRow: false };
  const bold: Fill = (name) => {
    const value = fill(name);
    return value === undefined ? value : `<b>${escapeHtml(legible(value))}</b>`;
  };
  return { kind: 'markup', texts: [fillIn(escapeHtml(text), bold)], isPerRow: false };
}
