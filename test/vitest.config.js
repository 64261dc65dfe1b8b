import { defineConfig } from 'vitest/config';

// The matrix repeats only the tests whose result depends on the engine.
const directories = process.env.AUTOLS_TARGET ? '{nginx,browser}' : '*';

export default defineConfig({
  test: {
    include: [`test/${directories}/*.test.js`],
    globalSetup: 'test/support/global-setup.js',
    maxWorkers: 2,
    testTimeout: 60000,
    hookTimeout: 120000,
  },
});
