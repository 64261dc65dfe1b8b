// Follows docs/recipes.md word for word in a container, and checks what each recipe promises.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hrefsIn, rowLinks } from '../support/http.js';
import { canBuildRelease, lentProgram, usePackageContainers } from '../support/packages.js';
import { tool } from '../support/tools.js';

const [INTRODUCTION, MIRROR, RELEASES, FAMILY, DROP] = fs.readFileSync('docs/recipes.md', 'utf8').split(/^## /m);

/** Returns each block of a text as a step: commands to run, or a file to save at the path that is named before it. */
const stepsIn = (text) =>
  [...text.matchAll(/([^]*?)^```(\w*)\n([^]*?)^```/gm)].map(([, before, language, content]) => ({
    path: language === 'sh' ? undefined : /`(\/[^`]+)`[^`]*$/.exec(before)[1],
    content,
  }));

const FILES = `cd /srv; mkdir -p mirror/lost+found downloads family/photos
  touch mirror/{a-1.9.iso,a-1.10.iso,b.iso.part,.b.iso.Xy12} downloads/app-{1.0,1.1,2.0rc1}.tar.gz downloads/app-1.1.exe
  touch family/{Thumbs.db,.secret,photos/beach.jpg,page.html}`;

describe.skipIf(!canBuildRelease() || !tool('openssl'))('the recipes', () => {
  const withContainer = usePackageContainers();

  test('reach the first listing in three steps', () => {
    const counts = [MIRROR, RELEASES, FAMILY, DROP].map((recipe) => {
      const steps = stepsIn(INTRODUCTION + recipe);
      return steps.findIndex(({ content }) => content.includes('nginx -s reload')) + 1;
    });
    expect(counts).toEqual([3, 3, 3, 3]);
  });

  test('work side by side on Debian 12', { timeout: 300000 }, () => {
    const openssl = lentProgram('openssl', '/usr/bin/openssl');
    const followRecipes = async ({ sh, write, get }) => {
      // `typed` is the answer to a prompt: "y" for apt, and a password twice for openssl.
      const follow = async (text, typed = '') => {
        for (const { path, content } of stepsIn(text))
          await (path ? write(path, content) : sh(`sudo() { "$@"; }; cd /release; { ${content} } <<<"$1"`, typed));
      };
      // Old workers answer for a moment after a reload, so this waits until they are gone.
      const followAndWait = async (text, typed) => {
        const workers = 'grep -ls "^nginx: worker" /proc/[0-9]*/cmdline';
        const old = await sh(workers);
        await follow(text, typed);
        await expect
          .poll(async () => (await sh(workers)).split('\n').some((one) => one && old.includes(one)))
          .toBe(false);
      };
      await sh(`${openssl.script}; ${FILES}; nginx`);
      await followAndWait(INTRODUCTION, 'y');

      await followAndWait(MIRROR);
      const mirror = (uri) => get(uri, { host: 'mirror.example.org' });
      expect(rowLinks((await mirror('/')).text)).toEqual(['a-1.9.iso', 'a-1.10.iso']);
      expect(JSON.parse((await mirror('/?format=json')).text)).toHaveLength(2);
      expect(await mirror('/gone/')).toMatchObject({ status: 404, text: expect.stringContaining('Example mirror') });
      await expect.poll(() => mirror('/').then(() => sh('ls /var/cache/autols/pages || true'))).toMatch(/^\w{40}$/m);

      await followAndWait(RELEASES);
      const downloads = (uri) => get(uri, { host: 'downloads.example.org' });
      const page = (await downloads('/')).text;
      expect(page).toMatch(/>Source<[^]*dcgiLatest[^]*>Windows</);
      expect(hrefsIn(page)).toEqual(expect.arrayContaining(['app-1.1.tar.gz', 'app-1.1.exe']));
      expect((await downloads('/?latest=app-*.tar.gz')).headers.location).toBe('app-1.1.tar.gz');
      expect((await downloads('/?format=atom')).text).toContain('app-1.1.exe');

      await followAndWait(FAMILY, 'se:cr et\nse:cr et');
      const family = (uri, password = 'se:cr et') =>
        get(uri, { authorization: `Basic ${btoa(`ann:${password}`)}`, 'accept-language': 'de' }, 8080);
      const home = await family('/');
      expect([rowLinks(home.text), /<html lang="(\w+)"/.exec(home.text)[1]]).toEqual([['photos/', 'page.html'], 'de']);
      expect((await family('/?q=beach&format=text')).text).toBe('photos/beach.jpg\n');
      expect((await family('/?archive=tar')).text).toMatch(/^(?![^]*(?:Thumbs|secret))[^]*beach\.jpg/);
      expect((await family('/page.html')).headers['content-security-policy']).toContain("default-src 'none'");
      const refused = [await family('/', 'wrong'), await get('/page.html', {}, 8080), await family('/Thumbs.db')];
      expect(refused.map(({ status }) => status)).toEqual([401, 401, 404]);

      await followAndWait(DROP, 'secret\nsecret');
      await sh(`echo 'guest:{PLAIN}secret' >>/etc/nginx/drop.htpasswd`);
      const send = (method, user) =>
        sh(String.raw`exec 3<>/dev/tcp/127.0.0.1/8081
          printf '%s\r\n' '${method} /new HTTP/1.0' 'Authorization: Basic ${btoa(`${user}:secret`)}' 'Content-Length: 0' '' >&3
          head -c 12 <&3 | tail -c 3`);
      expect([await send('PUT', 'guest'), await send('DELETE', 'ann')]).toEqual(['201', '204']);

      expect(await sh('cat /var/log/nginx/error.log')).not.toMatch(/autols: |\[(?:warn|alert|emerg)\]/);
    };
    return withContainer('debian12', followRecipes, { mounts: openssl.mounts });
  });
});
