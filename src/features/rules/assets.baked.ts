// The stylesheet and script of release pages. This is a baked module, so the files are read at build time.
import { readBuiltIn } from '../../output/built-in';

export const RELEASE_STYLE = readBuiltIn('release/style.css');
export const RELEASE_SCRIPT = readBuiltIn('release/script.js');
