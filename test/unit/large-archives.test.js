// Members of many gigabytes, in sparse files: the headers are ours and the content is holes.
import fs from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { createByteWriter } from '../../src/features/archives/bytes';
import { tarFormat } from '../../src/features/archives/tar';
import { zipFormat } from '../../src/features/archives/zip';
import { succeed, tool } from '../support/tools.js';
import { numbered, removeTree, scratchDirectory } from '../support/tree.js';

const home = scratchDirectory();
afterAll(() => removeTree(home));
const [TAR, UNZIP, PYTHON] = [tool('tar'), tool('unzip'), tool('python3')];

function layOut(name, format, sizes) {
  const descriptor = fs.openSync(join(home, name), 'w');
  let offset = 0;
  const put = (fill) => {
    const out = createByteWriter(Buffer.alloc);
    fill(out);
    offset += fs.writeSync(descriptor, out.buffer, 0, out.length, offset);
  };
  sizes.forEach((size, index) => {
    const member = { name: Buffer.from(`m${index}`), isFile: true, size, mtime: 1e9, mode: 0o644 };
    const start = offset;
    put((out) => format.header(out, member, 0));
    offset += size;
    put((out) => format.trailer(out, member, 0, start));
  });
  put((out) => format.end(out, offset));
  fs.closeSync(descriptor);
  return join(home, name);
}

const SIZES = [2 ** 32 - 1, 2 ** 33 - 1, 2 ** 33, 0];

test.skipIf(!TAR || !PYTHON)('tar members of 8 GiB and more', async () => {
  const path = layOut('big.tar', tarFormat(), SIZES);
  expect((await succeed(TAR, ['-tvf', path])).match(/(?<=0\/0 +)\d+/g).map(Number)).toEqual(SIZES);
  expect(
    JSON.parse(
      await succeed(PYTHON, ['-c', 'import sys, tarfile; print([m.size for m in tarfile.open(sys.argv[1])])', path]),
    ),
  ).toEqual(SIZES);
});

test.skipIf(!UNZIP || !PYTHON).each([
  ['members and offsets past 4 GiB', SIZES],
  ['over 65,535 members', numbered(65536, () => 0)],
])('zip with %s', async (_, sizes) => {
  const path = layOut(
    'big.zip',
    zipFormat(() => 0),
    sizes,
  );
  const script =
    'import sys, zipfile; z = zipfile.ZipFile(sys.argv[1]); z.read(z.infolist()[-1]); print([m.file_size for m in z.infolist()])';
  expect(JSON.parse(await succeed(PYTHON, ['-c', script, path]))).toEqual(sizes);
  expect(await succeed(UNZIP, ['-t', path, `m${sizes.length - 1}`])).toContain('No errors');
});
