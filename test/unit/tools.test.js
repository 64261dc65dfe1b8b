// Tests how the test suite behaves on a machine that lacks an optional tool.
import { afterEach, expect, test, vi } from 'vitest';
import { pythonWith, tool } from '../support/tools.js';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

test.each([
  ['no-such-program', () => tool('no-such-program')],
  ['libnginx-mod-http-fancyindex', () => tool('/nonexistent/ngx_http_fancyindex_module.so')],
  ['python3-nosuchmodule', () => pythonWith('nosuchmodule')],
])('without %s, a test is skipped and the package is named, but CI fails', (debianPackage, find) => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => undefined);
  vi.stubEnv('CI', '');
  expect(find()).toBeUndefined();
  expect(warn).toHaveBeenCalledWith(expect.stringContaining(`(Debian package: ${debianPackage})`));
  vi.stubEnv('CI', 'true');
  expect(find).toThrow(`(Debian package: ${debianPackage})`);
});
