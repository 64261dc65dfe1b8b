// Decides by their names which subtitle files belong to a film, what language they are in, and which to show first.

export interface SubtitleName {
  name: string;
  /** A language tag such as `pt-BR`, or empty if the name has none. */
  language: string;
  /** Forced subtitles translate only signs and foreign speech. */
  isForced: boolean;
  /** The other words of the name, such as "SDH" or "commentary". */
  notes: string[];
}

const SUBTITLE_EXTENSION = /\.(vtt|srt|ass|ssa)$/i;
const FILM_EXTENSION = /\.(avi|m4v|mkv|mov|mp4|ogv|webm)$/i;
/** Codes that are common in the names of subtitles, but that no standard has. */
const UNOFFICIAL_CODES = new Map([
  ['chs', 'zh-Hans'],
  ['cht', 'zh-Hant'],
  ['pob', 'pt-BR'],
  ['ptbr', 'pt-BR'],
]);

const fold = (text: string): string => text.normalize().toLowerCase();
export const stemOf = (name: string): string => name.replace(/\.\w+$/, '');

/** Returns those of a directory's `names` that are subtitles of the film. */
export function subtitlesOf(film: string, names: string[]): SubtitleName[] {
  const stem = fold(stemOf(film));
  // "film.2.srt" does not belong to "film.mp4" if there is a "film.2.mp4".
  const longerStems = names
    .filter((name) => FILM_EXTENSION.test(name))
    .map((name) => fold(stemOf(name)))
    .filter((other) => other.length > stem.length && other.startsWith(stem));
  return names.flatMap((name) => {
    if (!SUBTITLE_EXTENSION.test(name)) return [];
    const folded = fold(name);
    if (!continuesAfter(folded, stem) || longerStems.some((other) => continuesAfter(folded, other))) return [];
    const suffix = stemOf(folded).slice(continuesAfter(folded, fold(film)) ? fold(film).length : stem.length);
    const subtitle = { name, ...readSuffix(suffix) };
    // Without a dot, as in "film_en.srt", only a language tells subtitles from another title such as "film 2.srt".
    const isCertain = suffix === '' || suffix.startsWith('.');
    return isCertain || (subtitle.language && subtitle.notes.every((note) => note === 'SDH')) ? [subtitle] : [];
  });
}

function continuesAfter(name: string, stem: string): boolean {
  return name.startsWith(stem) && /[-._ ([]/.test(name.charAt(stem.length));
}

/** Reads what stands between the name of the film and the extension, such as ".pt-br.sdh". */
function readSuffix(suffix: string): Omit<SubtitleName, 'name'> {
  const result = { language: '', isForced: false, notes: [] as string[] };
  // A hyphen or an underscore can be part of a language tag, or else it separates words.
  const words = suffix
    .split(/[.,\s()[\]]+/)
    .map((word) => word.replace(/^[-_]/, ''))
    .flatMap((word) => (languageOf(word) ? [word] : word.split(/[-_]/)));
  for (const word of words) {
    if (word === '' || word === 'default') continue;
    if (word === 'forced' || word === 'foreign') result.isForced = true;
    // After a language, "hi" stands for "hearing impaired" rather than for Hindi.
    else if (word === 'sdh' || word === 'cc' || (word === 'hi' && result.language)) result.notes.push('SDH');
    else if (!result.language && languageOf(word)) result.language = languageOf(word);
    else result.notes.push(word);
  }
  return result;
}

/** Returns the language tag for a word such as "en", "eng", "pt_br", "english" or "deutsch", or else an empty text. */
function languageOf(word: string): string {
  if (!/^[a-z]{2,3}([-_][a-z]{4})?([-_]([a-z]{2}|\d{3}))?$/.test(word) || UNOFFICIAL_CODES.has(word))
    return UNOFFICIAL_CODES.get(word) ?? languagesByName().get(word) ?? '';
  const { language, baseName } = new Intl.Locale(word.replace(/_/g, '-'));
  // Nearly any three letters are the code of some language, so only those of widely used languages count.
  return /^(..|fil|yue)$/.test(language) && nameOfLanguage(language, 'en') ? baseName : '';
}

function nameOfLanguage(tag: string, inLanguage: string): string | undefined {
  return new Intl.DisplayNames([inLanguage], { type: 'language', fallback: 'none' }).of(tag);
}

let knownNames: Map<string, string> | undefined;

/** Returns the codes of all languages that have one of two letters, by their names in English and in themselves. */
function languagesByName(): Map<string, string> {
  if (knownNames) return knownNames;
  knownNames = new Map();
  const english = new Intl.DisplayNames(['en'], { type: 'language', fallback: 'none' });
  const letters = Array.from('abcdefghijklmnopqrstuvwxyz');
  for (const code of letters.flatMap((first) => letters.map((second) => first + second))) {
    const name = english.of(code);
    if (!name) continue;
    for (const spelling of [name, nameOfLanguage(code, code) ?? name])
      knownNames.set(fold(spelling), new Intl.Locale(code).baseName);
  }
  return knownNames;
}

/** Returns a label for the menu, such as "English (forced)". `forced` is that word in the language of the page. */
export function labelOf(subtitle: SubtitleName, pageLanguage: string, forced: string): string {
  const { name, language, isForced, notes } = subtitle;
  if (!language) return name;
  const details = [...(isForced ? [forced] : []), ...notes].join(', ');
  return (nameOfLanguage(language, pageLanguage) ?? language) + (details && ` (${details})`);
}

/**
 * Returns the index of the subtitles to show first. Full subtitles come before forced ones. Among those, the visitor's
 * languages come first, in their order, and then a file without a language.
 */
export function defaultIndex(subtitles: SubtitleName[], wantedLanguages: readonly string[]): number {
  const wanted = wantedLanguages.map((tag) => tag.split('-')[0]);
  const penalties = subtitles.map(({ language, isForced, notes }) => {
    const place = [...wanted, ''].indexOf(language.split('-')[0]);
    const languagePenalty = 4 * (place < 0 ? wanted.length + 1 : place) + (wantedLanguages.includes(language) ? 0 : 1);
    return (isForced ? 1000 : 0) + languagePenalty + (notes.length > 0 ? 2 : 0);
  });
  return penalties.indexOf(Math.min(...penalties));
}
