// Runs the tests that depend on the engine against each target, in containers.
// npm run test:matrix [-- TARGET… FILE-FILTER… --images-only]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ensureImage, startEngine } from './engine.js';
import { DEFAULT_TARGETS, imageOf, TARGETS } from './targets.js';

const words = process.argv.slice(2);
const chosen = words.filter((word) => word in TARGETS);
const filters = words.filter((word) => !(word in TARGETS));
const isImagesOnly = words.includes('--images-only');

const engine = await startEngine();
const failed = [];
try {
  for (const target of chosen.length > 0 ? chosen : DEFAULT_TARGETS) {
    ensureImage(engine, target);
    if (isImagesOnly) continue;
    console.log(`\n=== ${target} (${imageOf(target)})`);
    const env = { ...process.env, AUTOLS_TARGET: target, AUTOLS_CONTAINER_COMMAND: engine.command };
    const vitest = spawn('npx', ['vitest', 'run', '--config', 'test/vitest.config.js', ...filters], {
      env,
      stdio: 'inherit',
    });
    const [status] = await once(vitest, 'exit');
    if (status !== 0) failed.push(target);
  }
} finally {
  engine.stop();
}
if (!isImagesOnly) console.log(failed.length > 0 ? `Failed on: ${failed.join(', ')}` : 'Every target passed.');
process.exitCode = failed.length > 0 ? 1 : 0;
