// Implements `<!--[Text?Key=files]-->`, which prints a phrase from the translations of the page's language. A phrase
// can name template variables in braces, and those are filled in.
import { fillIn, phrase, type Fill } from '../../config/language/translations';
import { lookUp } from '../../platform/engine/arrays';
import { escapeHtml, legible } from '../../platform/text/escaping/escape';
import { findAttribute, type VariableNode } from './tree';
import { readValue, type VariableValue } from './values';
import { VARIABLES, type Scope } from './variables';

/**
 * A phrase can use only built-in variables that belong to no loop. With `Bold`, their values are wrapped in <b>. The
 * result is then markup, which is not escaped later, so the phrase and the values are escaped here.
 */
export function readPhrase(node: VariableNode, key: string, scope: Scope): VariableValue {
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
