// Bundles the module into the one file that njs loads. The built-in engine runs the top level of that file again for
// every request, so the bundle must do as little as possible there. Two kinds of source file serve that purpose.
//
// A baked module, `*.baked.ts`, runs during the build, on Node. Its code never reaches the bundle: each export is
// replaced by its value, written as JSON. So it may use anything that Node has, but can export only plain data. If it
// exports a function, that is called once during the build and without arguments, and the bundle gets a function that
// returns the result. The value is then built only when a request asks for it.
//
// A lazy module, `*.lazy.ts`, starts when one of its exports is first called. A request that never calls it, such as a
// cache hit, pays nothing for it. It can export only functions. lazy.ts explains this, and `'use lazy'`, which does the
// same for a single function.
import { build, type Plugin } from 'esbuild';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { withLazyFunctions } from './lazy';
import { lower } from './lower';
import { shrink } from './shrink';

/** The modules of njs that the bundle imports. */
const BUILT_IN_MODULES = ['fs'];

/**
 * QuickJS keeps the source text of each function for every request, so a text inside nested functions is held several
 * times. A baked string that is longer than this is therefore hoisted: it becomes a variable at the top of the bundle.
 */
const LONG_TEXT = 2000;
const longTexts: string[] = [];

/** Remembers a long text, and returns the name of the variable that will hold it. */
function hoistText(text: string): string {
  if (!longTexts.includes(text)) longTexts.push(text);
  return `njs_text_${longTexts.indexOf(text)}`;
}

/** Writes the value of a baked export as JavaScript. The last step removes the quotes around hoisted variables. */
function toSourceCode(value: unknown, hoistsLongTexts: boolean): string {
  if (typeof value === 'function') return `() => (${toSourceCode((value as () => unknown)(), hoistsLongTexts)})`;
  const isLong = (part: unknown): part is string =>
    hoistsLongTexts && typeof part === 'string' && part.length > LONG_TEXT;
  return JSON.stringify(value, (_, part: unknown) => (isLong(part) ? hoistText(part) : part)).replace(
    /"(njs_text_\d+)"/g,
    '$1',
  );
}

/** Replaces each baked module by the values that it exports. Only the bundle for njs hoists long texts. */
export function bakePlugin(hoistsLongTexts: boolean): Plugin {
  return {
    name: 'bake',
    setup(bundler) {
      bundler.onLoad({ filter: /\.baked\.ts$/ }, async ({ path }) => {
        const values = (await import(pathToFileURL(path).href)) as Record<string, unknown>;
        const lines = Object.entries(values).map(
          ([name, value]) => `export const ${name} = ${toSourceCode(value, hoistsLongTexts)};`,
        );
        return { contents: lines.join('\n') };
      });
    },
  };
}

/**
 * esbuild would write an `import` for each file that uses one of njs's modules, and each would run for every request.
 * So they are replaced by a variable such as `njs_fs`, which `bundleForNjs` imports once, at the top of the bundle.
 */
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

/**
 * Moves the default values of markdown-it's Token to its prototype. Each property of an object takes the built-in
 * engine 100 bytes, and most of a token's thirteen properties keep their defaults.
 */
const smallTokensPlugin: Plugin = {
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

/** Returns the code of `entry` and of all that it imports, as one ES module. */
async function bundleModule(entry: string): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    format: 'esm',
    target: 'es2017',
    supported: { 'nullish-coalescing': true },
    platform: 'neutral',
    mainFields: ['module', 'main'],
    charset: 'utf8',
    legalComments: 'none',
    // markdown-it imports these two packages, and gets our own smaller replacements instead.
    alias: {
      entities: './src/features/documents/markdown/stand-ins/entities.ts',
      'linkify-it': './src/features/documents/markdown/stand-ins/linkify-it.ts',
    },
    plugins: [bakePlugin(true), sharedImportPlugin, smallTokensPlugin],
  });
  return outputFiles[0].text;
}

/** Returns the finished code for njs: the imports, the hoisted texts, and then the lowered bundle. */
export async function bundleForNjs(entry: string): Promise<string> {
  const code = withLazyFunctions(await bundleModule(resolve(entry)));
  // The built-in engine understands `export default x`, but not the `export { x as default }` that esbuild writes.
  const withDefaultExport = code.replace(/^export \{\s*(\w+) as default\s*\};\s*$/m, 'export default $1;');
  const imports = BUILT_IN_MODULES.map((name) => `import njs_${name} from '${name}';\n`);
  // The hoisted texts are numbered again in the order of their use. esbuild loads files in no fixed order, and two
  // builds should give the same bytes.
  const used = [...new Set(withDefaultExport.match(/njs_text_\d+/g))];
  const texts = used.map(
    (name, at) => `var njs_text_${at} = ${JSON.stringify(longTexts[Number(name.slice('njs_text_'.length))])};\n`,
  );
  const renamed = withDefaultExport.replace(/njs_text_\d+/g, (name) => `njs_text_${used.indexOf(name)}`);
  return `${imports.join('')}${texts.join('')}${shrink(lower(renamed))}\n`;
}
