// Replaces markdown-it's dependency "entities", which needs Map and fails to load on the built-in engine.
import { decodeEntities } from '../../../../platform/text/escaping/entities';

export const decodeHTML = decodeEntities;
export const decodeHTMLStrict = decodeEntities;
