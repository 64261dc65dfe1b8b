// Runs the tests that depend on the engine against each target, in containers.
// npm run test:matrix [-- TARGET… FILE-FILTER… --images-only]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ensureImage, findEngine } from './engine.js';
import { DEFAULT_TARGETS, imageOf, TARGETS } from './targets.js';
import { repeatsThisMachine } from './versions.js';

const words = process.argv.slice(2);
const chosen = words.filter((word) => word in TARGETS);
const filters = words.filter((word) => !(word in TARGETS));
const isImagesOnly = words.includes('--images-only');

/** These show that the image works, and try other generated input. They are enough where `npm test` runs the rest. */
const SHORT_SET = ['engines', 'formats', 'manage'].map((name) => `test/nginx/${name}.test.js`);

/**
 * These files start or reload nginx most often, so a run of all targets leaves them out of some. Each still
 * runs on the oldest and the newest nginx, and on both engines.
 */
const LEFT_OUT = {
  debian13: ['configuration', 'configuration-differential', 'drop-in', 'includes', 'mistakes', 'upload-mistakes'],
  testing: ['cache', 'configuration', 'configuration-differential', 'drop-in', 'mistakes'],
};

const engine = findEngine();
const failed = [];
for (const target of chosen.length > 0 ? chosen : DEFAULT_TARGETS) {
  ensureImage(engine, target);
  if (isImagesOnly) continue;
  console.log(`\n=== ${target} (${imageOf(target)})`);
  const isShort = words.length === 0 && repeatsThisMachine(engine, target);
  if (isShort) console.log(`npm test has these versions of nginx and njs. For all tests here, name "${target}".`);
  const leftOut = words.length === 0 ? (LEFT_OUT[target] ?? []) : [];
  const files = isShort ? SHORT_SET : [...filters, ...leftOut.map((name) => `--exclude=**/nginx/${name}.test.js`)];
  const env = { ...process.env, AUTOLS_TARGET: target };
  const vitest = spawn('npx', ['vitest', 'run', '--config', 'test/vitest.config.js', ...files], {
    env,
    stdio: 'inherit',
  });
  const [status] = await once(vitest, 'exit');
  if (status !== 0) failed.push(target);
}
if (!isImagesOnly) console.log(failed.length > 0 ? `Failed on: ${failed.join(', ')}` : 'Every target passed.');
process.exitCode = failed.length > 0 ? 1 : 0;
