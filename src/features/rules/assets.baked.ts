import { readBuiltIn } from '../../output/built-in';

export const RELEASE_STYLE = readBuiltIn('release/style.css');
export const RELEASE_SCRIPT = readBuiltIn('release/script.js');
