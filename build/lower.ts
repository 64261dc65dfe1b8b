// Lowers the bundle: it rewrites modern JavaScript into the older syntax that the built-in engine of njs 0.7.9 runs, so
// that the source can stay ordinary TypeScript. esbuild has already removed what is newer than ES2017, but it cannot
// remove `for…of`, destructuring and the like. Babel does that here in a first pass. A second pass works around one bug
// of the engine, and fails the build on code that would run into another.
//
// The lowered code assumes that whatever is iterated or spread is an array. Syntax that is not lowered, such as classes
// and generators, is rejected by ESLint.
import { transformSync, types as t, type PluginObj, type TransformOptions } from '@babel/core';

/** The Babel transforms for the syntax that the built-in engine lacks and that esbuild cannot remove. */
const LOWERED = [
  'block-scoped-functions',
  'block-scoping',
  'computed-properties',
  'destructuring',
  'for-of',
  'parameters',
  'spread',
  // The engine has template literals, but spends 300 bytes on each use of one.
  'template-literals',
];

/**
 * On njs 0.7.9, a function that resumes after `await` gets a copy of its variables, which its closures no longer share.
 * So each async function becomes a plain function that declares the variables, and that calls an async arrow function
 * with the original body.
 */
const variablesOutsideAwait: PluginObj = {
  visitor: {
    Function: {
      exit(path) {
        const { node } = path;
        if (!node.async || !t.isBlockStatement(node.body)) return;
        const names = new Set<string>();
        path.traverse({
          Function: (inner) => {
            inner.skip();
          },
          VariableDeclaration(declaration) {
            const assignments = declaration.node.declarations.flatMap(({ id, init }) => {
              if (!t.isIdentifier(id)) throw declaration.buildCodeFrameError('destructuring must be lowered first');
              names.add(id.name);
              return init ? [t.assignmentExpression('=', id, init)] : [];
            });
            if (declaration.key === 'left')
              throw declaration.buildCodeFrameError('for…in cannot stand in an async function');
            if (assignments.length === 0) declaration.remove();
            else declaration.replaceWith(assignments.length > 1 ? t.sequenceExpression(assignments) : assignments[0]);
          },
        });
        const declarators = [...names].map((name) => t.variableDeclarator(t.identifier(name)));
        const run = t.returnStatement(t.callExpression(t.arrowFunctionExpression([], node.body, true), []));
        node.async = false;
        node.body = t.blockStatement(names.size > 0 ? [t.variableDeclaration('var', declarators), run] : [run]);
        path.skip();
      },
    },
  },
};

/**
 * Fails the build on a call such as `f(n, n++)`. njs 0.9.7 reads a variable that is passed as an argument only after it
 * has evaluated all arguments, and so would silently pass the wrong value.
 */
const noChangesAmongArguments: PluginObj = {
  visitor: {
    CallExpression(path) {
      path.get('arguments').forEach((argument, index, all) => {
        const changes = argument.isIdentifier() ? path.scope.getBinding(argument.node.name)?.constantViolations : [];
        const changesInSameFunction = changes?.filter(
          (change) => change.getFunctionParent() === path.getFunctionParent(),
        );
        if (
          changesInSameFunction?.some((change) =>
            all.slice(index + 1).some((later) => later === change || later.isAncestor(change)),
          )
        )
          throw path.buildCodeFrameError('an argument changes an earlier one, which njs 0.9.7 gets wrong');
      });
    },
  },
};

function transform(code: string, options: TransformOptions): string {
  const common = {
    babelrc: false,
    configFile: false,
    compact: false,
    generatorOpts: { jsescOption: { minimal: true } },
  };
  const result = transformSync(code, { ...common, ...options })?.code;
  if (!result) throw new Error('Babel returned no code');
  return result;
}

export function lower(code: string): string {
  const include = LOWERED.map((feature) => `transform-${feature}`);
  // Every engine has `??`, which is shorter and quicker than what Babel would write for it.
  const exclude = ['transform-nullish-coalescing-operator'];
  const withoutNewSyntax = transform(code, {
    // With these, `for…of` becomes an index loop and spread becomes `concat`, with no iterator in between.
    assumptions: {
      iterableIsArray: true,
      ignoreToPrimitiveHint: true,
      ignoreFunctionLength: true,
      setComputedProperties: true,
    },
    presets: [['@babel/preset-env', { targets: { chrome: '60' }, modules: false, include, exclude }]],
  });
  return transform(withoutNewSyntax, { plugins: [noChangesAmongArguments, variablesOutsideAwait] });
}
