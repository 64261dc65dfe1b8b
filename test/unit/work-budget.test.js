// Tests the limit on matching globs in one request. It takes seconds to reach under njs, so it is reached here on Node.
import { expect, test } from 'vitest';
import { readSettings } from '../../src/config/settings/read';
import { compileQueryGlob } from '../../src/listing/filter';
import { createJob } from '../../src/listing/create-job';
import { NO_SCHEDULER } from '../../src/platform/scheduler';

/** So long a name counts as much work, although Node searches it at once. */
const names = (count) => Array(count).fill('a'.repeat(4e6));
function jobWith(scheduler) {
  const root = { path: '/', realPath: '/', uri: '/' };
  return createJob({ settings: readSettings({}), root, top: root, scheduler });
}

test('matching can pause after each name', async () => {
  let pauses = 0;
  const scheduler = { ...NO_SCHEDULER, isYieldDue: () => true, yieldIfDue: async () => void pauses++ };
  expect([await compileQueryGlob(jobWith(scheduler), '*b*', true)(names(50)), pauses]).toEqual([[], 50]);
});

test('a request that matches for too long is refused, while the command line goes on', async () => {
  await expect(compileQueryGlob(jobWith({ ...NO_SCHEDULER }), '*b*', true)(names(600))).rejects.toMatchObject({
    status: 403,
  });
  expect(await compileQueryGlob(jobWith(NO_SCHEDULER), '*b*', true)(names(600))).toEqual([]);
});
