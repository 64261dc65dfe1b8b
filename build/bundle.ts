import { build, type Plugin } from 'esbuild';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { lower } from './lower';

const BUILT_IN_MODULES = ['fs'];

/** QuickJS keeps the source of each function for every request, so a long text stands outside all of them, once. */
const LONG_TEXT = 2000;
const longTexts: string[] = [];

function hoist(text: string): string {
  if (!longTexts.includes(text)) longTexts.push(text);
  return `njs_text_${longTexts.indexOf(text)}`;
}

/** A function is called now, and becomes one that returns its result, so that is built only on demand. */
function literal(value: unknown, hoists: boolean): string {
  if (typeof value === 'function') return `() => (${literal((value as () => unknown)(), hoists)})`;
  const isLong = (part: unknown): part is string => hoists && typeof part === 'string' && part.length > LONG_TEXT;
  return JSON.stringify(value, (_, part: unknown) => (isLong(part) ? hoist(part) : part)).replace(
    /"(njs_text_\d+)"/g,
    '$1',
  );
}

/** `*.baked.ts` runs here, on Node, and only the values that it exports reach the bundle. */
export function bakePlugin(hoists: boolean): Plugin {
  return {
    name: 'bake',
    setup(bundler) {
      bundler.onLoad({ filter: /\.baked\.ts$/ }, async ({ path }) => {
        const values = (await import(pathToFileURL(path).href)) as Record<string, unknown>;
        const lines = Object.entries(values).map(
          ([name, value]) => `export const ${name} = ${literal(value, hoists)};`,
        );
        return { contents: lines.join('\n') };
      });
    },
  };
}

/**
 * `*.lazy.ts`, with all that it imports, is bundled apart and wrapped in a function that runs when one of
 * its exports is first called. Until then the built-in engine spends nothing on it.
 */
function lazyPlugin(entry: string): Plugin {
  return {
    name: 'lazy',
    setup(bundler) {
      bundler.onLoad({ filter: /\.lazy\.ts$/ }, async ({ path }) => {
        if (path === entry) return undefined;
        const { code, exports } = await bundleModule(path);
        const body = code.replace(/^export \{([^}]*)\};\s*$/m, (_, names: string) => {
          return `return {${names.replace(/(\w+) as (\w+)/g, '$2: $1')}};`;
        });
        const stubs = exports.map(
          (name) => `export function ${name}(...args) { return (loaded ??= load()).${name}(...args); }`,
        );
        return { contents: [`let loaded;\nfunction load() {\n${body}}`, ...stubs].join('\n') };
      });
    },
  };
}

/** An import can stand only at the very top, so all parts share one of each, under a name of its own. */
const sharedImportPlugin: Plugin = {
  name: 'shared-imports',
  setup(bundler) {
    bundler.onResolve({ filter: new RegExp(`^(${BUILT_IN_MODULES.join('|')})$`) }, ({ path }) => ({
      path,
      namespace: 'njs',
    }));
    bundler.onLoad({ filter: /./, namespace: 'njs' }, ({ path }) => ({ contents: `export default njs_${path};` }));
  },
};

/** Each property of an object takes the built-in engine 100 bytes, and most of a token's thirteen keep their default. */
const leanTokensPlugin: Plugin = {
  name: 'lean-tokens',
  setup(bundler) {
    bundler.onLoad({ filter: /markdown-it[\\/]lib[\\/]token\.mjs$/ }, ({ path }) => {
      const defaults: string[] = [];
      const source = readFileSync(path, 'utf8').replace(
        /^ {2}this\.(\w+ += (?:null|0|''|false))$/gm,
        (_, assignment: string) => {
          defaults.push(`Token.prototype.${assignment};`);
          return '';
        },
      );
      if (defaults.length === 0) throw new Error(`${path} no longer has the defaults that the build moves`);
      return { contents: [source, ...defaults].join('\n') };
    });
  },
};

async function bundleModule(entry: string): Promise<{ code: string; exports: string[] }> {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
    target: 'es2017',
    platform: 'neutral',
    mainFields: ['module', 'main'],
    charset: 'utf8',
    legalComments: 'none',
    alias: {
      entities: './src/features/documents/markdown/stand-ins/entities.ts',
      'linkify-it': './src/features/documents/markdown/stand-ins/linkify-it.ts',
    },
    plugins: [bakePlugin(true), lazyPlugin(entry), sharedImportPlugin, leanTokensPlugin],
  });
  return { code: outputFiles[0].text, exports: Object.values(metafile.outputs)[0].exports };
}

export async function bundleForNjs(entry: string): Promise<string> {
  const { code } = await bundleModule(resolve(entry));
  // The built-in engine knows no other form of export.
  const withDefaultExport = code.replace(/^export \{\s*(\w+) as default\s*\};\s*$/m, 'export default $1;');
  const imports = BUILT_IN_MODULES.map((name) => `import njs_${name} from '${name}';\n`);
  // In the order of their use, so that two builds are the same.
  const used = [...new Set(withDefaultExport.match(/njs_text_\d+/g))];
  const texts = used.map(
    (name, at) => `var njs_text_${at} = ${JSON.stringify(longTexts[Number(name.slice('njs_text_'.length))])};\n`,
  );
  const renamed = withDefaultExport.replace(/njs_text_\d+/g, (name) => `njs_text_${used.indexOf(name)}`);
  return `${imports.join('')}${texts.join('')}${lower(renamed)}\n`;
}
