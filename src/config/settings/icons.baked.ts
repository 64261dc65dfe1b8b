import { FILE_TYPES } from './file-types';

export const ICON_NAMES = Object.keys(FILE_TYPES);
