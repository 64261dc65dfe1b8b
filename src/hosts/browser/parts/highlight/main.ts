// The entry point of the part `highlight.html`.
import { offerPart } from '../offer';

export type HighlightPart = object;

offerPart('highlight', {});
