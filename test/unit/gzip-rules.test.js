// Tests which configurations allow a gzip copy, for the directives of modules that the nginx under test does not have.
import { expect, test } from 'vitest';
import { serversIn } from '../../src/config/nginx/blocks';
import { INHERITED_DIRECTIVES, summarizeServer } from '../../src/config/nginx/location-summary';
import { parseConfiguration } from '../../src/config/nginx/syntax';

function allowsCopy(lines) {
  const source = `http { gzip on; ${lines} server { location / { if (-d $request_filename) { js_content autols.list; } } } }`;
  return summarizeServer(serversIn(parseConfiguration('nginx.conf', source))[0]).children[0].gzip !== undefined;
}

test.each(['', 'brotli on;', 'modsecurity off;', 'more_set_headers "A: b";', 'add_before_body "";'])(
  'a copy is allowed with %j',
  (lines) => expect(allowsCopy(lines)).toBe(true),
);

test.each(['modsecurity on;', 'subs_filter a b;', 'body_filter_by_lua_file a.lua;', 'xslt_stylesheet a.xsl;'])(
  'a filter gets the plain page with %j, also if that stands in the http block',
  (line) => {
    expect(allowsCopy(line)).toBe(false);
    expect(INHERITED_DIRECTIVES).toContain(line.split(' ')[0]);
  },
);

test('an unknown directive may belong to a filter', () => {
  expect(allowsCopy('pagespeed on;')).toBe(false);
});
