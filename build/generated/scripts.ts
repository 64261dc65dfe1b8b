import { buildSync } from 'esbuild';

/** The scripts are committed, so that a copy of templates/ works as it is. */
export function pageScript(name: string): () => string {
  return () =>
    buildSync({
      entryPoints: [`src/hosts/browser/${name}.ts`],
      bundle: true,
      minify: true,
      write: false,
      // Only ASCII, so that the script is the same, and keeps its hash, in any $autols_charset.
      charset: 'ascii',
      target: 'es2020',
      banner: { js: `// From src/hosts/browser/${name}.ts of autols.` },
    }).outputFiles[0].text;
}
