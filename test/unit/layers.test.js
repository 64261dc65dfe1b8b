// Tests that the linter rejects an import that goes against the layers of src/.
import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';

const linter = new ESLint({ overrideConfig: typescript.configs.disableTypeChecked });

test.each([
  ['upwards', 'src/listing/filter.ts', '../output/page', 'no-restricted-paths'],
  ['between features', 'src/features/latest/index.ts', '../rules/parse', 'no-restricted-paths'],
  ['between hosts', 'src/hosts/cli/job.ts', '../nginx/send', 'no-restricted-paths'],
  ['in a circle', 'src/output/template/tree.ts', './load', 'no-cycle'],
])('the linter rejects an import %s', async (_, filePath, target, rule) => {
  const [{ messages }] = await linter.lintText(`export * from '${target}';\n`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toContain(`import-x/${rule}`);
});
