// Follows the .deb through its life on the oldest and the newest Debian: install, upgrade, remove and purge.
import { describe, expect, test } from 'vitest';
import { expectCachedListing, IMPORT_FILE, INCLUDE, makeEarlier, siteWith } from '../support/packaged-site.js';
import { canBuildRelease, DEBIAN_TARGETS, lentProgram, usePackageContainers } from '../support/packages.js';

const SLOW = { timeout: 300000 };
const INSTALL = 'apt-get install -y /release/nginx-autols_*.deb';
const INSTALL_EARLIER = `dpkg-deb -R /release/*.deb /tmp/earlier
  ${makeEarlier('/tmp/earlier/usr/share/nginx-autols')}
  sed -i 's/^Version: .*/Version: 0.0.1/' /tmp/earlier/DEBIAN/control
  dpkg-deb -Znone -b /tmp/earlier /tmp/earlier.deb
  dpkg -i /tmp/earlier.deb`;

describe.skipIf(!canBuildRelease())('the .deb', () => {
  const withContainer = usePackageContainers();

  test.each(DEBIAN_TARGETS)('installs, upgrades and goes away on %s', SLOW, (target) =>
    withContainer(target, async (container) => {
      const { sh, get } = container;
      // One include line gives a cached listing.
      expect(await sh(`${siteWith('')}; nginx; ${INSTALL_EARLIER}`)).toContain(INCLUDE);
      await sh(`${siteWith(INCLUDE)}; nginx -s reload`);
      await expectCachedListing(container);

      // An upgrade keeps the edited file, replaces the others, and reloads nginx.
      const ownTemplate = `${INCLUDE} set $autols_template_path /etc/nginx/page.html;`;
      const upgrade = await sh(`echo '# edited' >>/etc/nginx/autols/autols.conf
        echo 'own page <!--[Include?File=autols/templates/bare.html]-->' >/etc/nginx/page.html
        ${siteWith(ownTemplate)}; ${INSTALL}`);
      expect(upgrade).toContain("Kept your edited /etc/nginx/autols/autols.conf; this version's is autols.conf.new");
      expect(
        await sh(`cd /etc/nginx/autols; new=/usr/share/nginx-autols
          cmp autols.js $new/dist/autols.js; cmp autols-ls.conf $new/nginx/autols-ls.conf
          cmp autols-manage.conf $new/nginx/autols-manage.conf
          cmp autols.conf.new $new/nginx/autols.conf
          tail -qn1 autols.conf .replaced/0123456789abcdef/templates/bare.html`),
      ).toMatch(/^# edited\n.*earlier template\n$/);
      await expect.poll(async () => (await get('/files/')).text).toMatch(/^own page [^]*a\.txt/);
      expect((await get('/files/')).text).not.toContain('earlier template');

      // While a location has the include, even a purge leaves an nginx that starts and lists.
      expect(await sh('dpkg --purge nginx-autols; nginx -t')).toContain('sites-enabled/default still uses autols');
      expect((await get('/files/')).text).toContain('a.txt');

      // Once it is unused, removing takes the import away, and purging all but the edited file.
      await sh(`${siteWith('')}; dpkg -i /release/*.deb; dpkg --remove nginx-autols; nginx -t
        test ! -e ${IMPORT_FILE}; test -e /etc/nginx/autols/autols.js`);
      await expect.poll(async () => (await get('/files/')).status).toBe(403);
      await sh('dpkg --purge nginx-autols; nginx -t');
      expect(await sh(`find /etc /usr /var/cache -xdev -path '*autols*'`)).toBe(
        '/etc/nginx/autols\n/etc/nginx/autols/autols.conf\n',
      );
    }),
  );

  test('takes over from `autols install`, which then finds nothing to do', SLOW, () => {
    const node = lentProgram('node', process.execPath);
    return withContainer(
      'debian12',
      async (container) => {
        const { sh, attempt } = container;
        await sh(`${node.script}; mkdir /tmp/npm; tar -xf /release/*.tar.gz -C /tmp/npm --strip-components=1
          ${makeEarlier('/tmp/npm')}; node /tmp/npm/dist/cli.js install
          echo 'js_import autols from /etc/nginx/autols/autols.js;' >/etc/nginx/conf.d/autols.conf
          ${siteWith(INCLUDE)}; nginx`);
        const output = await sh(`${INSTALL}; cmp /etc/nginx/autols/autols.js /release/autols.js`);
        expect(output).toContain('/etc/nginx/conf.d/autols.conf imports autols already');
        expect(output).not.toMatch(/Kept|another copy/);
        await expectCachedListing(container);

        const again = await sh('rm /etc/nginx/conf.d/autols.conf; dpkg-reconfigure nginx-autols; autols install');
        expect(again).toContain('Triggering nginx reload');
        expect(again).toContain('/etc/nginx/autols is up to date');
        expect(again).toContain(`${IMPORT_FILE} imports autols already, so add no second js_import`);
        expect(await sh('autols install /opt/other')).toContain('imports another copy of autols');
        expect(await sh('autols check')).toContain('1 location lists directories');

        // The command says so if Node.js is too old, as Debian 12's is, or missing.
        expect(await attempt(`printf '#!/bin/sh\\necho v18.19.0\\n' >/usr/local/bin/node; autols check`)).toMatchObject(
          {
            status: 1,
            stdout: expect.stringMatching(/needs Node.js [\d.]+ or later, but found v18.19.0/),
          },
        );
        expect((await attempt('rm /usr/local/bin/node; autols check')).stdout).toContain('but found none');
      },
      { mounts: node.mounts },
    );
  });
});
