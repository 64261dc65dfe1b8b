// Keeps a request from paying for code that it does not run. The built-in engine creates every function and table of a
// scope when it enters that scope, for each request anew, so what is seldom needed has to stand in a scope of its own.
//
// A function is lazy if its body starts with `'use lazy';`, or if a `*.lazy.ts` file exports it. The lazy functions of
// one file are wrapped in a `load` function, together with every declaration that only they need. Their callers get a
// stub, which runs `load` the first time.
//
// The scopes nest two deep. The top level has the `load` functions that it calls itself, and each of those has the
// `load` functions of all that it may call, directly or not. A scope shares what the scopes around it have declared,
// module variables included. What two scopes side by side both need, and no scope around them, is copied into each.
import { parseSync, traverse, types as t, type NodePath } from '@babel/core';

/** One statement at the top level of esbuild's output. */
interface Statement {
  node: t.Statement;
  code: string;
  /** The source file, or an empty string for esbuild's own helpers. */
  file: string;
  /** The statements that have to be in scope for this one to run. */
  uses: Set<Statement>;
  isLazy: boolean;
}

const DIRECTIVE = 'use lazy';

/** esbuild writes the statements of one file after another, under a comment with the file's name. */
function splitStatements(program: t.Program, code: string): Statement[] {
  let file = '';
  return program.body.map((node) => {
    const fileComments = node.leadingComments?.filter(({ value }) => /^ \S+$/.test(value));
    file = fileComments?.pop()?.value.trim() ?? file;
    const isLazy = t.isFunctionDeclaration(node) && node.body.directives.some(({ value }) => value.value === DIRECTIVE);
    const source = code.slice(node.start ?? 0, node.end ?? 0);
    return { node, code: isLazy ? source.replace(`"${DIRECTIVE}";`, '') : source, file, uses: new Set(), isLazy };
  });
}

function parseStatements(code: string): Statement[] {
  const tree = parseSync(code, { babelrc: false, configFile: false });
  if (!tree) throw new Error('Babel could not parse the bundle');
  const all = splitStatements(tree.program, code);
  const statementAround = (path: NodePath): Statement =>
    all[Number(path.find(({ parent }) => t.isProgram(parent))?.key)];
  traverse(tree, {
    Program(program) {
      for (const { path, referencePaths, constantViolations } of Object.values(program.scope.bindings)) {
        const declaration = statementAround(path);
        for (const user of [...referencePaths, ...constantViolations].map(statementAround)) {
          user.uses.add(declaration);
          if (declaration.file.endsWith('.lazy.ts') && user.file !== declaration.file) declaration.isLazy = true;
        }
      }
      program.stop();
    },
  });
  // A statement that declares nothing, such as `Token.prototype.level = 0`, has to run wherever its file is used.
  for (const effect of all.filter(({ node }) => !t.isDeclaration(node))) {
    for (const statement of all) if (statement.file === effect.file) statement.uses.add(effect);
  }
  const stray = all.find((statement) => statement.code.includes(`"${DIRECTIVE}"`));
  if (stray) throw new Error(`${stray.file}: '${DIRECTIVE}' must start a function declaration at the top of the file`);
  return all;
}

/** Returns the `entries` and what they use, directly or not, as far as `follows` allows. */
function reachable(entries: Statement[], follows: (used: Statement) => boolean): Statement[] {
  const found = new Set(entries);
  // A loop over a Set also visits the items that are added meanwhile.
  for (const { uses } of found) for (const used of uses) if (follows(used)) found.add(used);
  return [...found];
}

/** Returns the code of the scope that has the `entries`. `outer` is what the scopes around it have declared. */
function writeScope(entries: Statement[], outer: Set<Statement>, all: Statement[]): string {
  const own = new Set(reachable(entries, (used) => !outer.has(used) && !used.isLazy));
  const isTopLevel = outer.size === 0;
  const callers = isTopLevel ? [...own] : reachable(entries, (used) => !outer.has(used));
  const called = new Set(callers.flatMap(({ uses }) => [...uses]));
  const lazy = all.filter(
    (statement) => statement.isLazy && called.has(statement) && !outer.has(statement) && !own.has(statement),
  );
  const declared = new Set([...outer, ...own, ...lazy]);
  const loaders = [...new Set(lazy.map(({ file }) => file))].map((file) => {
    const functions = lazy.filter((statement) => statement.file === file);
    // Two scopes may have different functions of one file, so each `load` is named after its first function.
    return writeLoader(functions, writeScope(functions, declared, all));
  });
  return [...loaders, ...all.filter((statement) => own.has(statement)).map(({ code }) => code)].join('\n');
}

/** Wraps `body`, which declares the lazy `functions`, in a `load` function, and writes a stub for each of them. */
function writeLoader(functions: Statement[], body: string): string {
  const signatures = functions.map(({ node, file, code }) => {
    if (!t.isFunctionDeclaration(node) || !node.id || node.params.some((parameter) => t.isRestElement(parameter)))
      throw new Error(`${file}: only a function without a rest parameter can be lazy, not ${code.slice(0, 80)}`);
    return { name: node.id.name, parameters: node.params.map((_, index) => `$${index}`).join() };
  });
  const [load, loaded] = [`load_${signatures[0].name}`, `loaded_${signatures[0].name}`];
  return [
    `var ${loaded};`,
    `function ${load}() {\n${body}\nreturn { ${signatures.map(({ name }) => name).join()} };\n}`,
    ...signatures.map(
      ({ name, parameters }) =>
        `function ${name}(${parameters}) { return (${loaded} || (${loaded} = ${load}())).${name}(${parameters}); }`,
    ),
  ].join('\n');
}

/** Takes an ES module from esbuild, and returns it with its lazy functions in scopes of their own. */
export function withLazyFunctions(code: string): string {
  const all = parseStatements(code);
  const entries = all.filter(({ node }) => t.isImportDeclaration(node) || t.isExportDeclaration(node));
  return writeScope(entries, new Set(), all);
}
