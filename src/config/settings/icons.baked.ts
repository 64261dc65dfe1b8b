// Provides the names of the built-in icons, without bringing the whole table of file types into the bundle.
import { FILE_TYPES } from './file-types';

export const ICON_NAMES = Object.keys(FILE_TYPES);
