// Tests that every engine sends the viewer's largest parts unchanged, as their hashes in the policy require.
import fs from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { useSite } from '../support/site.js';

const site = useSite({ http: () => 'gzip on;' });

test.each(['markdown', 'highlight'])('the part %s is sent whole, also from a copy of the templates', async (name) => {
  const script = `<script>${fs.readFileSync(`templates/modern/${name}.js`, 'utf8')}</script>`;
  const copy = join(site.home, `templates-${name}`);
  fs.cpSync('templates', copy, { recursive: true });
  const uri = `${site.dir({})}?part=${name}.html`;
  const fromCopy = { templatePath: join(copy, 'modern.html'), cache: site.newCache() };
  for (const settings of [{}, fromCopy]) {
    const { body } = await site.ok(uri, settings, { headers: { 'accept-encoding': 'gzip' } });
    expect(gunzipSync(body).toString().includes(script)).toBe(true);
  }
});
