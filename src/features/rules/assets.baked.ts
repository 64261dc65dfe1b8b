// The stylesheet and script of release pages. This is a baked module, so the files are read at build time.
import { readBuiltInTemplate } from '../../output/built-in';

export const RELEASE_STYLE = readBuiltInTemplate('release/style.css');
export const RELEASE_SCRIPT = readBuiltInTemplate('release/script.js');
