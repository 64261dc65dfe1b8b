// Chooses the language in which a file is coloured. This is not in the part that colours, so that a plain text never
// loads that part.

/** highlight.js knows each of these extensions and names as an alias of one of its languages. */
const ALIASES =
  /(?:\.(bash|bat|c|cc|cjs|cmd|cpp|cs|css|cxx|diff|go|h|hpp|ini|java|js|json|jsx|lua|markdown|md|mjs|mk|patch|php|pl|pm|ps1|py|rb|rs|sh|sql|toml|tsx?|xhtml|xml|ya?ml|zsh)|(?:^|\/)(dockerfile|makefile))$/;

/** Returns a name that highlight.js has for the language of a file, or undefined for plain text. */
export function languageOf(fileName: string): string | undefined {
  const name = fileName.toLowerCase();
  if (/nginx.*\.conf$/.test(name)) return 'nginx';
  if (/\.(conf|cfg)$/.test(name)) return 'ini';
  if (/\.s?html?$/.test(name)) return 'html';
  const found = ALIASES.exec(name);
  return found?.[1] ?? found?.[2];
}
