// Tests that two writers of one cache file never share a temporary file, although its name has only the time in it.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createFile } from '../../src/platform/disk/write';

test('files that are begun in the same millisecond stay apart', () => {
  const directory = fs.mkdtempSync(join(tmpdir(), 'autols-test-'));
  const now = vi.spyOn(Date, 'now').mockReturnValue(1e12);
  onTestFinished(() => {
    now.mockRestore();
    fs.rmSync(directory, { recursive: true });
  });
  const path = join(directory, 'page');
  const [first, second] = [createFile(path), createFile(path)];
  first.write(Buffer.from('first'), 5);
  second.write(Buffer.from('2nd'), 3);
  second.commit();
  expect(fs.readFileSync(path, 'utf8')).toBe('2nd');
  first.commit();
  expect([fs.readFileSync(path, 'utf8'), fs.readdirSync(directory)]).toEqual(['first', ['page']]);
});
