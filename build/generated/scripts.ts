// Generates the minified scripts in templates/ from src/hosts/browser/. They are committed, so that an operator's copy
// of templates/ works without a build.
import { buildSync } from 'esbuild';

/** Returns a function that bundles the script of this name. */
export function pageScript(name: string): () => string {
  return () =>
    buildSync({
      entryPoints: [`src/hosts/browser/${name}.ts`],
      bundle: true,
      minify: true,
      write: false,
      // A script of only ASCII has the same bytes, and so the same hash, under every `$autols_charset`.
      charset: 'ascii',
      target: 'es2020',
      banner: { js: `// From src/hosts/browser/${name}.ts of autols.` },
    }).outputFiles[0].text;
}
