// The entry point of the part `zip.html`.
import { offerPart } from '../offer';

export type ZipPart = object;

offerPart('zip', {});
