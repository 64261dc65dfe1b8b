import { transformSync, types as t, type PluginObj, type TransformOptions } from '@babel/core';

/** What the built-in engine lacks and esbuild cannot remove. */
const LOWERED = [
  'block-scoped-functions',
  'block-scoping',
  'computed-properties',
  'destructuring',
  'for-of',
  'parameters',
  'spread',
  // The engine has these, but spends 300 bytes on each use.
  'template-literals',
];

/**
 * On njs 0.7.9, a function that resumes after `await` gets a copy of its variables, which its closures no
 * longer share. So each async function becomes a plain one that owns the variables, around an async arrow.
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

/** njs 0.9.7 reads a variable only once all arguments are worked out, so `f(n, n++)` goes wrong there without a word. */
const noChangesAmongArguments: PluginObj = {
  visitor: {
    CallExpression(path) {
      path.get('arguments').forEach((argument, place, all) => {
        const changes = argument.isIdentifier() ? path.scope.getBinding(argument.node.name)?.constantViolations : [];
        const atOnce = changes?.filter((change) => change.getFunctionParent() === path.getFunctionParent());
        if (
          atOnce?.some((change) => all.slice(place + 1).some((later) => later === change || later.isAncestor(change)))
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
  const withoutNewSyntax = transform(code, {
    // With these, `for…of` becomes an index loop and spread becomes `concat`, with no iterator in between.
    assumptions: {
      iterableIsArray: true,
      ignoreToPrimitiveHint: true,
      ignoreFunctionLength: true,
      setComputedProperties: true,
    },
    presets: [['@babel/preset-env', { targets: { chrome: '60' }, modules: false, include }]],
  });
  // QuickJS keeps the source of each function, so indentation would cost every request memory. No string spans lines.
  return transform(withoutNewSyntax, { plugins: [noChangesAmongArguments, variablesOutsideAwait] }).replace(
    /^ +/gm,
    '',
  );
}
