// Makes the finished bundle smaller. QuickJS keeps the source of every function in each request's context, and that of
// a nested function once more for each function around it. So a byte of code costs several for every request in flight.
//
// Line breaks stay, and so do the names of functions and of module variables, so that a stack trace is still of use.
import { transformSync, types as t, type NodePath, type PluginObj } from '@babel/core';

type Scope = NodePath['scope'];
type Binding = Scope['bindings'][string];

const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** Counts `a` to `Z`, and then `a1` to `Z1` and so on. No such name is a keyword. */
function shortName(index: number): string {
  const round = Math.floor(index / LETTERS.length);
  return `${LETTERS[index % LETTERS.length]}${round > 0 ? round : ''}`;
}

function keepsName({ path, scope }: Binding): boolean {
  const owner = scope.block;
  // lazy.ts puts module variables into functions whose names start like this.
  const isModuleScope = t.isProgram(owner) || (t.isFunctionDeclaration(owner) && /^load_/.test(owner.id?.name ?? ''));
  return isModuleScope || path.isFunction() || (path.isVariableDeclarator() && t.isFunction(path.node.init));
}

/** Gives each parameter and local variable a name that no scope around it has, so that none hides another. */
const shortLocalNames: PluginObj = {
  visitor: {
    Program(program) {
      const uses = new Map<t.Identifier, Binding>();
      const keptNames = new Set<string>();
      program.traverse({
        Identifier(path: NodePath) {
          const node = path.node as t.Identifier;
          const isVariable = t.isReferenced(node, path.parent) || t.isBinding(node, path.parent);
          if (!isVariable) return;
          const isFunctionName = path.key === 'id' && t.isFunction(path.parent);
          const binding = isFunctionName ? undefined : path.scope.getBinding(node.name);
          if (binding && !keepsName(binding)) uses.set(node, binding);
          else keptNames.add(node.name);
        },
      });

      const names = new Map<Binding, string>();
      const nextIndexIn = new Map<Scope, number>([[program.scope, 0]]);
      program.traverse({
        Scopable({ scope }) {
          if (nextIndexIn.has(scope)) return;
          let index = nextIndexIn.get(scope.parent) ?? 0;
          for (const binding of Object.values(scope.bindings)) {
            if (keepsName(binding)) continue;
            while (keptNames.has(shortName(index))) index++;
            names.set(binding, shortName(index++));
          }
          nextIndexIn.set(scope, index);
        },
      });
      for (const [node, binding] of uses) node.name = names.get(binding) ?? node.name;
    },
  },
};

/** Baked values are written as JSON, which has quotes around every key. */
const keysWithoutQuotes: PluginObj = {
  visitor: {
    ObjectProperty({ node }) {
      if (!node.computed && t.isStringLiteral(node.key) && t.isValidIdentifier(node.key.value))
        node.key = t.identifier(node.key.value);
    },
  },
};

/** Removes comments and needless spaces and quotes, and shortens the names of local variables. */
export function shrink(code: string): string {
  const result = transformSync(code, {
    babelrc: false,
    configFile: false,
    plugins: [shortLocalNames, keysWithoutQuotes],
    compact: true,
    retainLines: true,
    comments: false,
    generatorOpts: { jsescOption: { minimal: true } },
  })?.code;
  if (!result) throw new Error('Babel returned no code');
  return result;
}
