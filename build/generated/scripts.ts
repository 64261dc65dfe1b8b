// Generates the minified scripts in templates/ from src/hosts/browser/. They are committed, so that an operator's copy
// of templates/ works without a build.
import { buildSync } from 'esbuild';
import { notices } from '../notices';

/** Returns a function that bundles the script of this name. */
export function pageScript(name: string): () => string {
  return () => {
    const { outputFiles, metafile } = buildSync({
      entryPoints: [`src/hosts/browser/${name}.ts`],
      bundle: true,
      minify: true,
      write: false,
      metafile: true,
      // A script of only ASCII has the same bytes, and so the same hash, under every `$autols_charset`.
      charset: 'ascii',
      target: 'es2020',
      legalComments: 'none',
      banner: { js: `// From src/hosts/browser/${name}.ts of autols.` },
    });
    const [{ inputs }] = Object.values(metafile.outputs);
    return licencesOf(Object.keys(inputs)) + outputFiles[0].text;
  };
}

/** Returns a comment with the licences of the libraries among these files, or nothing if there are none. */
function licencesOf(files: string[]): string {
  const libraries = files.flatMap((file) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? []);
  if (libraries.length === 0) return '';
  const text = notices([...new Set(libraries)].sort());
  return `/*\n${text
    .replaceAll('\r', '')
    .replaceAll('\u00a9', '(c)')
    .replace(/[^\n -~]/g, '?')}\n*/\n`;
}
