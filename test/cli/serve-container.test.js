// Tests what `autols serve` mounts into a container. The engine is a script that prints its arguments, since the
// images for real containers are built only for the matrix.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { autols } from '../support/tools.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();

/** Returns the value of each `--mount` below `cwd`, shortened to the source and the options. */
async function mountsFor(cwd, args) {
  const bin = workspace({ docker: '#!/bin/sh\n[ "$1" != run ] || printf "%s\\n" "$@"\n' });
  fs.chmodSync(`${bin}/docker`, 0o755);
  const env = { PATH: bin, AUTOLS_NGINX: '/nonexistent', XDG_CACHE_HOME: workspace() };
  const { stdout } = await autols(['serve', '--port', '0', ...args], { cwd, env });
  return [...stdout.matchAll(/^--mount\ntype=bind,(.*)/gm)]
    .map(([, fields]) => fields.replaceAll(`${cwd}/`, '').replace(/source=|,target=[^,]*|,"target=.*"/g, ''))
    .filter((mount) => !/\/autols-\w{6}$/.test(mount))
    .sort();
}

test('mounts every path that a setting or a template names, read-only', async () => {
  const cwd = workspace({
    'top/www/a': '',
    'languages/de.txt': '',
    'page/page.html': '<!--[Include?File=../shared/head.html]--><!--[Defer?File=../parts/more.html]-->',
    'shared/head.html': '',
    'parts/more.html': '',
    'rules/RULES': '',
    'a:b,c/header.md': '',
    'real/footer.md': '',
    'links/keep': '',
  });
  fs.symlinkSync('../real/footer.md', `${cwd}/links/footer.md`);
  const flags = [
    ...['--root', 'top', '--language-path', 'languages', '--template-path', 'page/page.html', '--rules', 'rules/RULES'],
    ...['--header', `${cwd}/a:b,c/header.md`, '--footer', `${cwd}/links/footer.md`],
    ...['--readme', `${cwd}/missing/README /etc/passwd`],
  ];
  const names = ['"a:b,c"', '/etc/passwd', 'languages', 'links', 'page', 'parts', 'real', 'rules', 'shared', 'top'];
  expect(await mountsFor(cwd, ['top/www', ...flags])).toEqual([...names, 'top/www'].map((name) => `${name},readonly`));
});

test.each(['--edit', '--manage=upload'])(
  'mounts the cache writable, and the served directory too with %s',
  async (flag) => {
    const cwd = workspace({ 'www/sub/RULES': '' });
    expect(await mountsFor(cwd, ['www', flag, '--cache', 'cache', '--rules', 'www/sub/RULES'])).toEqual([
      'cache',
      'www',
    ]);
  },
);
