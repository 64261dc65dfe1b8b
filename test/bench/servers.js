// Starts the servers that the benchmarks compare: nginx with autols, and the other listers that Debian packages.
import fs from 'node:fs';
import { apachePreamble, freePort, startProcess, startServer } from '../support/server.js';
import { writeTree } from '../support/tree.js';

const FANCYINDEX = '/usr/lib/nginx/modules/ngx_http_fancyindex_module.so';
/** These are the programs and modules that the other servers need. */
export const OTHERS_NEED = ['lighttpd', 'caddy', 'apache2', FANCYINDEX, '/usr/lib/lighttpd/mod_deflate.so'];
export const PACKAGES = 'wrk libnginx-mod-http-fancyindex lighttpd lighttpd-mod-deflate caddy apache2 chromium';

/** This imitates a slow line. On loopback, the kernel would take megabytes off nginx's hands at once. */
const SEND_BUFFER = 'sndbuf=16k';
/** This is the default ttl of 5 s, in a mirror's day that runs 25 times as fast. */
export const MIRROR_TTL = 200;
/** Pages with this ttl in ms expire between two rounds, but their maximum age of 720 times this outlasts them all. */
export const EXPIRED_TTL = 250;
/**
 * These are the settings of Debian's nginx.conf that `startServer` lacks, except that no server here keeps an access
 * log. The last one is ours: it lets wrk keep its connections.
 */
const HTTP_SETTINGS = 'tcp_nopush on; types_hash_max_size 2048; gzip on; keepalive_requests 1000000;';
/** The other servers compress at nginx's default level, which is faster than their own. */
const GZIP_LEVEL = 1;
export const PAGE_SIZE = 100;
const ALL = { rules: 'RULES', search: 'on', archive: 'files' };

/** One nginx of the chosen engine has autols, autoindex and the static copies. */
export function startAutols(home, target, name = 'nginx', isSlowLine = false) {
  const names = '<!--{EntryLoop}--><a href="<!--[EntryHref]-->"><!--[EntryName]--></a>\n<!--{/EntryLoop}-->';
  const cache = `${home}/${name}-cache`;
  // The pages of /rendered/ have a cache of their own, so that their number cannot push the others out.
  writeTree(home, {
    'names.html': names,
    [`${name}-cache/`]: { mode: 0o777 },
    [`${name}-cache/rendered/`]: { mode: 0o777 },
  });
  const listing = (prefix, settings) => {
    const sets = Object.entries(settings).map(([setting, value]) => `set $autols_${setting} ${value};`);
    return `location /${prefix}/ { alias ${home}/www/; ${sets.join(' ')} include autols/autols.conf; }`;
  };
  return startServer(
    home,
    (port) => `js_import autols from ${home}/autols/autols.js;
    ${HTTP_SETTINGS}
    server {
      listen 127.0.0.1:${port} ${isSlowLine ? SEND_BUFFER : ''};
      ${listing('cached', { cache })}
      ${listing('cached-classic', { cache, theme: 'classic' })}
      ${listing('expired', { cache, cache_ttl: `${EXPIRED_TTL}ms` })}
      ${listing('rendered', { cache: `${cache}/rendered` })}
      ${listing('mirror', { cache, cache_ttl: `${MIRROR_TTL}ms` })}
      ${listing('uncached', { cache: 'off' })}
      ${listing('uncached-classic', { cache: 'off', theme: 'classic' })}
      ${listing('names', { cache: 'off', template_path: `${home}/names.html` })}
      ${listing('paged', { cache: 'off', sort: 'name', page_size: PAGE_SIZE })}
      ${listing('all-cached', { cache, ...ALL })}
      ${listing('all-uncached', { cache: 'off', ...ALL })}
      ${listing('archive', { cache, archive: 'tree', archive_max_size: '2g' })}
      location /autoindex/ { alias ${home}/www/; autoindex on; }
      location /static/ { root ${home}; gzip_static on; }
    }`,
    { target, name },
  );
}

let started = 0;
export async function withFreshNginx(home, target, use) {
  const name = `fresh${++started}`;
  const nginx = await startAutols(home, target, name, true);
  try {
    return await use(nginx, `${home}/${name}-cache`);
  } finally {
    await nginx.stop();
    fs.rmSync(`${home}/${name}-cache`, { recursive: true });
  }
}

async function startOther(home, name, configFor, launchFor) {
  const port = await freePort();
  fs.writeFileSync(`${home}/${name}.conf`, configFor(port));
  return { ...(await startProcess(launchFor(`${home}/${name}.conf`), port)), url: `http://127.0.0.1:${port}` };
}

function startLighttpd(home, name, more) {
  const config = (port) => `server.modules = ("mod_dirlisting", "mod_deflate")
    server.bind = "127.0.0.1"
    server.port = ${port}
    server.document-root = "${home}/www"
    server.max-fds = 16384
    server.max-connections = 4096
    server.max-keep-alive-requests = 65535
    dir-listing.activate = "enable"
    deflate.mimetypes = ("text/html")
    deflate.allowed-encodings = ("gzip")
    deflate.compression-level = ${GZIP_LEVEL}
    ${more}`;
  return startOther(home, name, config, (path) => ({ command: '/usr/sbin/lighttpd', args: ['-D', '-f', path] }));
}

/** The other servers are Debian's packages, each with one worker. */
export const OTHERS = {
  // It needs a home of its own, since installing the include again would look like an edit to the other nginx.
  fancyindex: (home) =>
    startServer(
      `${home}/fancyindex`,
      (port) => `${HTTP_SETTINGS} server { listen 127.0.0.1:${port}; root ${home}/www; fancyindex on; }`,
      {
        target: '',
        name: 'fancyindex',
        main: `load_module ${FANCYINDEX};`,
      },
    ),
  lighttpd: (home) => startLighttpd(home, 'lighttpd', ''),
  'lighttpd, cached': (home) => {
    writeTree(home, { 'lighttpd-cache/': {}, 'lighttpd-gzip/': {} });
    return startLighttpd(
      home,
      'lighttpd-cached',
      `dir-listing.cache = ("max-age" => 5, "path" => "${home}/lighttpd-cache")
      deflate.cache-dir = "${home}/lighttpd-gzip"`,
    );
  },
  Caddy: (home) =>
    startOther(
      home,
      'caddy',
      (port) =>
        `{\nadmin off\nauto_https off\n}\nhttp://127.0.0.1:${port} {\nbind 127.0.0.1\nroot * ${home}/www\nencode {\ngzip ${GZIP_LEVEL}\n}\nfile_server browse\n}\n`,
      (path) => ({
        command: 'caddy',
        args: ['run', '--adapter', 'caddyfile', '--config', path],
        env: { GOMAXPROCS: '1', HOME: home, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home },
      }),
    ),
  Apache: (home) =>
    startOther(
      home,
      'apache',
      (port) => `${apachePreamble(home, port, ['filter', 'deflate'])}
      AddOutputFilterByType DEFLATE text/html
      DeflateCompressionLevel ${GZIP_LEVEL}
      MaxKeepAliveRequests 0
      DocumentRoot ${home}/www
      IndexOptions FancyIndexing HTMLTable
      <Directory ${home}/www>
        Options Indexes
      </Directory>`,
      (path) => ({ command: '/usr/sbin/apache2', args: ['-X', '-d', home, '-f', path] }),
    ),
};
