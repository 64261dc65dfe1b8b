// Tests the formatting of times that are far from today.
import { expect, test } from 'vitest';
import { formatTimes, parseTimeFormat, UTC, clampToNginxYears } from '../../src/platform/text/formatting/time';

// Few file systems store these, so the tests through nginx cannot rely on them.
test('times far from today', () => {
  const times = [Date.UTC(10000, 0), Date.UTC(1901, 1, 3), 1e18, NaN];
  const format = parseTimeFormat('%F');
  expect(formatTimes(times, format, UTC)).toEqual(['10000-01-01', '1901-02-03', '', '']);
  expect(formatTimes(times.map(clampToNginxYears), format, UTC)).toEqual([
    '9999-12-31',
    '1970-01-01',
    '9999-12-31',
    '1970-01-01',
  ]);
});
