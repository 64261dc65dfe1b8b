// The entry point of the part `markdown.html`.
import { offerPart } from '../offer';

export type MarkdownPart = object;

offerPart('markdown', {});
