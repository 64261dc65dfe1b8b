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
  /** Whether it declares a variable that is assigned again later. */
  isReassigned?: boolean;
}

const DIRECTIVE = 'use lazy';
/**
 * QuickJS keeps the source of a nested function once more for each function around it. So an inner `load` function with
 * at least this many characters is moved to the top level, and is passed what it shares, unless any of
 * that can change. Shorter ones stay where they are, because each function at the top level costs a cache hit time.
 */
const LONG_SCOPE = 12000;
/** For the same reason, a baked function with at least this many characters stands at the top level. */
const LONG_BAKED_FUNCTION = 4000;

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
        declaration.isReassigned ||= constantViolations.length > 0;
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

/** The statements of one scope, and the scopes of the lazy functions that it has stubs for. */
interface Scope {
  /** The statements that the scope exists for: the exports of the bundle, or the lazy functions of one file. */
  entries: Statement[];
  own: Statement[];
  children: Scope[];
}

/** Works out the scope that has the `entries`. `outer` is what the scopes around it have declared. */
function planScope(entries: Statement[], outer: Set<Statement>, all: Statement[]): Scope {
  const own = new Set(reachable(entries, (used) => !outer.has(used) && !used.isLazy));
  const isTopLevel = outer.size === 0;
  const callers = isTopLevel ? [...own] : reachable(entries, (used) => !outer.has(used));
  const called = new Set(callers.flatMap(({ uses }) => [...uses]));
  const lazy = all.filter(
    (statement) => statement.isLazy && called.has(statement) && !outer.has(statement) && !own.has(statement),
  );
  const declared = new Set([...outer, ...own, ...lazy]);
  const children = [...new Set(lazy.map(({ file }) => file))].map((file) =>
    planScope(
      lazy.filter((statement) => statement.file === file),
      declared,
      all,
    ),
  );
  return { entries, own: all.filter((statement) => own.has(statement)), children };
}

const namesOf = ({ node }: Statement): string[] => Object.keys(t.getOuterBindingIdentifiers(node));

/** Returns the declarations of `parent`, stubs included, that the scope `child` uses. */
function sharedWith(parent: Scope, child: Scope): Statement[] {
  const declared = [...parent.own, ...parent.children.flatMap(({ entries }) => entries)];
  return declared.filter(
    (statement) => !child.own.includes(statement) && child.own.some(({ uses }) => uses.has(statement)),
  );
}

/** Returns the code of a scope. The `load` functions that move to the top level are added to `moved`. */
function writeScope(scope: Scope, moved: string[], isTopLevel = false): string {
  const loaders = scope.children.map((child) => {
    const names = child.entries.flatMap(namesOf);
    const body = `{\n${writeScope(child, moved)}\nreturn { ${names.join()} };\n}`;
    const shared = sharedWith(scope, child);
    if (isTopLevel || body.length < LONG_SCOPE || shared.some(({ isReassigned }) => isReassigned))
      return `function load_${names[0]}() ${body}\n${writeStubs(child.entries, `load_${names[0]}()`)}`;
    // The names are passed in an array, because the built-in engine fills in at most 15 parameters.
    const call = `load_${names[0]}_${moved.length}([${shared.flatMap(namesOf).join()}])`;
    moved.push(`function ${call} ${body}`);
    return writeStubs(child.entries, call);
  });
  return [...loaders, ...scope.own.map(({ code }) => code)].join('\n');
}

/** Writes a stub for each of the lazy `functions` of one file. The first stub that is called runs `loadCall`. */
function writeStubs(functions: Statement[], loadCall: string): string {
  const loaded = `loaded_${namesOf(functions[0])[0]}`;
  const stubs = functions.map(({ node, file, code }) => {
    if (!t.isFunctionDeclaration(node) || !node.id || node.params.some((parameter) => t.isRestElement(parameter)))
      throw new Error(`${file}: only a function without a rest parameter can be lazy, not ${code.slice(0, 80)}`);
    const call = `${node.id.name}(${node.params.map((_, index) => `$${index}`).join()})`;
    return `function ${call} { return (${loaded} || (${loaded} = ${loadCall})).${call}; }`;
  });
  return [`var ${loaded};`, ...stubs].join('\n');
}

function isLongBakedFunction({ node, file, code }: Statement): boolean {
  const isFunction = t.isVariableDeclaration(node) && t.isFunction(node.declarations[0].init);
  return isFunction && file.endsWith('.baked.ts') && code.length >= LONG_BAKED_FUNCTION;
}

/** Takes an ES module from esbuild, and returns it with its lazy functions in scopes of their own. */
export function withLazyFunctions(code: string): string {
  const all = parseStatements(code);
  const entries = all.filter(
    (statement) =>
      t.isImportDeclaration(statement.node) || t.isExportDeclaration(statement.node) || isLongBakedFunction(statement),
  );
  const moved: string[] = [];
  const topLevel = writeScope(planScope(entries, new Set(), all), moved, true);
  return [...moved, topLevel].join('\n');
}
