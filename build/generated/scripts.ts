// Generates the minified scripts in templates/ from src/hosts/browser/. They are committed, so that an operator's copy
// of templates/ works without a build.
import { build, buildSync, type BuildOptions, type BuildResult, type Plugin } from 'esbuild';
import { resolve } from 'node:path';
import { bakePlugin } from '../bundle';
import { notices } from '../notices';

type ScriptOptions = BuildOptions & { write: false; metafile: true };

function optionsFor(name: string): ScriptOptions {
  return {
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
  };
}

function scriptOf({ outputFiles, metafile }: BuildResult<ScriptOptions>): string {
  const [{ inputs }] = Object.values(metafile.outputs);
  const usedFiles = Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0);
  return escapeCommentOpeners(licencesOf(usedFiles) + toAscii(outputFiles[0].text));
}

/** esbuild leaves regular expressions as they are, and one wide character doubles the memory that QuickJS needs. */
function toAscii(script: string): string {
  return script.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Returns a function that bundles the script of this name. */
export function pageScript(name: string): () => string {
  return () => scriptOf(buildSync(optionsFor(name)));
}

/**
 * Rewrites each `<!--`, which could start a tag of the template, or keep the browser from finding the end of the
 * `<script>`. esbuild leaves it only in strings and regular expressions, where `\x2d` means the same as a hyphen.
 */
export function escapeCommentOpeners(script: string): string {
  return script.replaceAll('<!--', '<!-\\x2d');
}

const STAND_INS = './src/hosts/browser/parts/markdown/stand-ins';

/** Replaces the two files of the server's Markdown renderer that need a Buffer or a table that browsers have anyway. */
const standInsPlugin: Plugin = {
  name: 'stand-ins',
  setup(bundler) {
    bundler.onResolve({ filter: /\/escaping\/entities$/ }, () => ({ path: resolve(STAND_INS, 'entities.ts') }));
    bundler.onResolve({ filter: /^\.\/fragment$/ }, () => ({ path: resolve(STAND_INS, 'fragment.ts') }));
  },
};

// This script is bundled when the file is loaded, because esbuild runs plugins only in an asynchronous build.
const markdownBundle = await build({
  ...optionsFor('parts/markdown/main'),
  alias: {
    'markdown-renderer': './src/features/documents/markdown/render.lazy.ts',
    entities: './src/features/documents/markdown/stand-ins/entities.ts',
    'linkify-it': './src/features/documents/markdown/stand-ins/linkify-it.ts',
    'uc.micro': `${STAND_INS}/uc-micro.ts`,
  },
  plugins: [standInsPlugin, bakePlugin(false)],
});

/** Returns the script of the part `markdown.html`, which holds the server's own renderer. */
export const markdownScript = (): string => scriptOf(markdownBundle);

/** The libraries whose data is in a baked module. esbuild sees only the values, and not where they came from. */
const BAKED_LIBRARIES: Record<string, string[] | undefined> = {
  'src/features/documents/markdown/tables.baked.ts': ['gemoji', 'github-slugger'],
};

/** Returns a comment with the licences of the libraries among these files, or nothing if there are none. */
function licencesOf(files: string[]): string {
  const libraries = files.flatMap(
    (file) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? BAKED_LIBRARIES[file] ?? [],
  );
  if (libraries.length === 0) return '';
  const text = notices([...new Set(libraries)].sort());
  return `/*\n${text
    .replaceAll('\r', '')
    .replaceAll('\u00a9', '(c)')
    .replace(/[^\n -~]/g, '?')}\n*/\n`;
}
