import { defineConfig } from 'vitest/config';

/** The matrix repeats only the tests whose result depends on the engine. */
function directoriesFor(mode) {
  if (mode === 'package') return 'package';
  return process.env.AUTOLS_TARGET ? '{nginx,browser}' : '{unit,nginx,browser,cli}';
}

export default defineConfig(({ mode }) => ({
  test: {
    include: [`test/${directoriesFor(mode)}/*.test.js`],
    globalSetup: 'test/support/global-setup.js',
    maxWorkers: 2,
    testTimeout: 60000,
    hookTimeout: 120000,
    expect: { poll: { timeout: 10000 } },
  },
}));
