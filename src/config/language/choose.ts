// Chooses the language of a page, and loads its phrases from the built-in tables and from the operator's files.
import { readNamesAsUtf8 } from '../../platform/disk/directory';
import { readTextFile } from '../../platform/disk/text-file';
import { lookUp } from '../../platform/engine/arrays';
import { replaceAll } from '../../platform/engine/strings';
import { appError, messageOf } from '../../platform/errors';
import { withSlash } from '../../platform/text/parsing/paths';
import { BUILT_IN_CODES, builtInPhrases } from './built-in.baked';
import { parsePhrases } from './phrases';
import { english, type Translations } from './translations';

const MAX_LANGUAGE_FILE_SIZE = 256 * 1024;

interface LanguageFile {
  code: string;
  path: string;
}

/**
 * `language` and `directory` are `$autols_language` and `$autols_language_path`, and `accepted` comes from
 * `acceptedLanguages`. A visitor's code never becomes part of a path: it is only compared with the names of files.
 */
export function chooseTranslations(language: string, directory: string, accepted: string): Translations {
  if (language === 'en' && directory === '') return english();
  return findTranslations(language, directory, accepted);
}

function findTranslations(language: string, directory: string, accepted: string): Translations {
  'use lazy';
  const files = directory === '' ? [] : languageFiles(directory);
  for (const wanted of language === 'auto' ? [...accepted.split(','), 'en'] : [language]) {
    const translations = loadTranslations(wanted, files);
    if (translations) return translations;
  }
  // `BUILT_IN_CODES` starts and ends with a space.
  throw appError(
    `$autols_language "${language}": expected auto or one of${BUILT_IN_CODES}unless $autols_language_path holds ${language}.txt`,
  );
}

/** Browsers name a region where they mean a script: these regions write Chinese in traditional characters. */
const TRADITIONAL_CHINESE = /^zh-(?:tw|hk|mo)$/;

/** Returns a code and those that it takes missing phrases from, such as `pt-br` and `pt`. */
function withFallbacks(wanted: string): string[] {
  const codes: string[] = [];
  for (const parts = wanted.split('-'); parts.length > 0; parts.pop()) {
    const code = parts.join('-');
    codes.push(code);
    if (TRADITIONAL_CHINESE.test(code)) codes.push('zh-hant');
  }
  return codes;
}

/**
 * Collects the tables for a code, or returns undefined if there are none. `pt-br` takes from `pt` what it lacks, and
 * the operator's files come before the built-in ones.
 */
function loadTranslations(wanted: string, files: LanguageFile[]): Translations | undefined {
  const translations: Translations = { code: '', tables: [] };
  for (const code of withFallbacks(wanted)) {
    const file = files.find((candidate) => candidate.code === code);
    const builtIn = lookUp(builtInPhrases(), code);
    if (file) translations.tables.push(readPhrases(file.path));
    if (builtIn) translations.tables.push(builtIn);
    if (translations.code === '' && translations.tables.length > 0) translations.code = code;
  }
  return translations.code === '' ? undefined : translations;
}

/** Lists the language files in the operator's directory. A file named `pt_BR.txt` gets the code `pt-br`. */
export function languageFiles(directory: string): LanguageFile[] {
  let names: readonly string[];
  try {
    names = readNamesAsUtf8(withSlash(directory));
  } catch (error) {
    throw appError(`$autols_language_path: cannot read ${directory}: ${messageOf(error)}`);
  }
  return names
    .filter((name) => /^[a-z]{2,3}(?:[-_][a-z0-9]+)*\.txt$/i.test(name))
    .map((name) => ({
      code: replaceAll(name.slice(0, -4).toLowerCase(), '_', '-'),
      path: withSlash(directory) + name,
    }));
}

/** Reads one of the operator's language files, and returns it in the form that `parsePhrases` gives. */
export function readPhrases(path: string): string {
  let source: string;
  try {
    source = readTextFile(path, MAX_LANGUAGE_FILE_SIZE);
  } catch (error) {
    throw appError(`cannot read the language file ${path}: ${messageOf(error)}`);
  }
  return parsePhrases(source, path);
}
