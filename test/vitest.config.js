// Configures vitest: which test files run in which mode, and how long they may take.
import { defineConfig } from 'vitest/config';

/** The matrix repeats only the tests whose result depends on the engine. */
function filesFor(mode) {
  if (mode === 'package') return ['package/*'];
  return process.env.AUTOLS_TARGET ? ['nginx/*', 'browser/{escaping,readme}'] : ['{unit,nginx,browser,cli}/*'];
}

export default defineConfig(({ mode }) => ({
  test: {
    include: filesFor(mode).map((files) => `test/${files}.test.js`),
    globalSetup: 'test/support/global-setup.js',
    // Much of their time is spent waiting.
    maxWorkers: 3,
    // The baked tables take a second to build, so files share their imports.
    isolate: false,
    testTimeout: 60000,
    hookTimeout: 120000,
    // A poll ends as soon as it passes, so a limit that suits a loaded machine costs nothing.
    expect: { poll: { timeout: 30000 } },
  },
}));
