// Tests races between workers. `reuseport` spreads the clients, which one worker would otherwise take nearly all of.
import { expect, test } from 'vitest';
import { rounds } from '../support/seeds.js';
import { useSite } from '../support/site.js';
import { numbered } from '../support/tree.js';
import { waitUntilTreeSettles } from '../support/waiting.js';

const site = useSite({ main: 'worker_processes 4;', listen: 'reuseport' });

// About once in fifty pages, a worker looks just before the page is stored and gets the lock just after.
test('clients that come as a render ends share it too', async () => {
  const uri = site.dir({ RULES: 'logged-by-each-render\nlist .', a: '' });
  await waitUntilTreeSettles(site.path(uri));
  const settings = { cache: site.newCache(), cacheTtl: '1h', rules: 'RULES' };
  for (const title of numbered(rounds(300)))
    await Promise.all(numbered(12).map(() => site.ok(uri, { ...settings, title })));
  expect(site.log().match(/logged-by-each-render/g)).toHaveLength(rounds(300));
});
