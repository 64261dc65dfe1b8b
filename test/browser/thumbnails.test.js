// Tests the grid view in a browser: which preview each picture gets, and how much is transferred.
import fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { BROWSER, testInOneBrowser, useBrowser } from '../support/browser.js';
import { picture, withExif } from '../support/media.js';
import { useSite } from '../support/site.js';
import { autols } from '../support/tools.js';
import { numbered } from '../support/tree.js';

const INCLUDE = 'set $autols_cache off; include autols/autols-csp.conf; include autols/autols.conf;';
const site = useSite({
  http: () => "log_format sent '$bytes_sent';",
  server: ({ www, home }) => `
    location /plain/ { alias ${www}/; ${INCLUDE} }
    location /counted/ { alias ${www}/; access_log ${home}/sent.log sent; ${INCLUDE} }
    location /sizeless/ { alias ${www}/; set $autols_columns name; ${INCLUDE} }
    location ~ /locked/ { auth_basic locked; auth_basic_user_file /dev/null; }
    location /static/ { alias ${www}/; include autols/autols-csp.conf; }`,
});
const browse = useBrowser();
async function openGrid(uri, options) {
  const page = await browse(site.nginx.url + uri, options);
  await page.click('#views [value=grid]');
  return page;
}

/** For each preview, its size and whether its top right corner is red. */
const previews = (page) =>
  page.evaluate(() =>
    Object.fromEntries(
      [...document.querySelectorAll('.preview')].map((image) => {
        const pen = document.createElement('canvas').getContext('2d');
        pen.drawImage(image, 0, 0, 10, 10);
        const isRed = pen.getImageData(8, 1, 1, 1).data[0] > 128;
        return [image.parentNode.text, `${image.naturalWidth}x${image.naturalHeight} ${isRed ? 'red' : 'blue'}`];
      }),
    ),
  );

describe.skipIf(!BROWSER)('the grid', () => {
  let photo, preview;
  const camera = (layout) => ({ content: withExif(photo, preview, layout), size: 6e6 });
  /** A photo whose EXIF block says that it was 1000 pixels wide, in a directory that takes the place of the note. */
  const trimmed = () => {
    const content = withExif(photo, preview, { isLittle: false });
    content.write('8769 0004 00000001 0000001a'.replaceAll(' ', ''), 12 + 10, 'hex');
    content.write('0001 a002 0004 00000001 000003e8'.replaceAll(' ', ''), 12 + 26, 'hex');
    return content;
  };
  beforeAll(async () => {
    [photo, preview] = await Promise.all([picture(800, 600).jpeg().toBuffer(), picture(160, 120).jpeg().toBuffer()]);
    // As large as the preview of a real photo.
    preview = Buffer.concat([preview, Buffer.alloc(14000)]);
  });

  testInOneBrowser('of 200 camera photos transfers under 6 MB', async () => {
    const uri = site.dir(Object.fromEntries(numbered(200, (index) => [`${index}.JPG`, camera()])));
    const page = await openGrid(`/counted${uri}`, { viewport: { width: 1200, height: 2000 } });
    const waiting = () =>
      page.evaluate(() => {
        const tiles = document.querySelectorAll('.rows a:not(.previewed)');
        tiles[0]?.scrollIntoView();
        return tiles.length;
      });
    await expect.poll(waiting, { timeout: 40000 }).toBe(0);
    const sent = fs.readFileSync(`${site.home}/sent.log`, 'utf8').match(/\d+/g);
    expect(sent.reduce((sum, bytes) => sum + Number(bytes), 0)).toBeLessThan(6e6);
  });

  test.each(['plain', 'sizeless'])('shows previews upright, and whole images only if small (%s)', async (location) => {
    const uri = site.dir({
      'large.jpg': { content: photo, size: 512 * 1024 + 1 },
      'level.jpg': camera({ isLittle: false, noteSize: 0 }),
      'right.jpg': camera({ orientation: 6 }),
      'left.jpg': camera({ orientation: 8 }),
      // The previews of these two show the photo before an edit, and that of the next is upright already.
      'turned.jpg': { content: withExif(await picture(60, 80).jpeg().toBuffer(), preview) },
      'cropped.jpg': { content: withExif(await picture(90, 20).jpeg().toBuffer(), preview) },
      'upright.jpg': { content: withExif(photo, await picture(120, 160).jpeg().toBuffer(), { orientation: 6 }) },
      'trimmed.jpg': trimmed(),
      'cut.jpg': { content: withExif(photo, preview), size: 30050 },
      'small.jpg': { content: photo, size: 512 * 1024 },
      'small.png': await picture(20, 10).png().toBuffer(),
    });
    const page = await openGrid(`/${location}${uri}`);
    await expect
      .poll(() => previews(page))
      .toEqual({
        'level.jpg': '160x120 blue',
        'right.jpg': '120x160 red',
        'left.jpg': '120x160 blue',
        'turned.jpg': '60x80 blue',
        'cropped.jpg': '90x20 blue',
        'trimmed.jpg': '800x600 blue',
        'upright.jpg': '120x160 blue',
        'small.jpg': '800x600 blue',
        'small.png': '20x10 blue',
      });
  });

  test('leaves out the cover of a folder that needs a login, without asking for one', async () => {
    const uri = site.dir({ 'locked/a.jpg': photo, 'open/a.jpg': photo });
    await autols(['thumbnails', site.path(uri)]);
    const page = await browse(`${site.nginx.url}/plain${uri}`);
    const methods = [];
    page.on('request', (request) => request.url().includes('/locked/') && methods.push(request.method()));
    await page.click('#views [value=grid]');
    await expect.poll(() => previews(page)).toEqual({ 'open/': '400x300 blue' });
    expect(methods).toEqual(['HEAD']);
  });

  testInOneBrowser('prefers the thumbnails of the command, in a static build too', async () => {
    const uri = site.dir({
      'a & b.jpg': camera({ orientation: 6 }),
      'scan.tiff': await picture(900, 300).tiff().toBuffer(),
      'album/disc/cover.png': await picture(30, 30).png().toBuffer(),
    });
    const expected = { 'a & b.jpg': '300x400 red', 'scan.tiff': '400x200 blue', 'album/': '30x30 blue' };
    for (const [command, location] of [
      ['thumbnails', '/plain'],
      ['build', '/static'],
    ]) {
      expect((await autols([command, site.path(uri)])).status).toBe(0);
      const page = await openGrid(location + uri);
      await expect.poll(() => previews(page)).toEqual(expected);
      expect(await page.locator('.preview-badge').count()).toBe(1);
    }
  });
});
