// Starts the servers that the benchmarks compare: nginx with autols, and the other listers that Debian packages.
import fs from 'node:fs';
import { apachePreamble, freePort, startProcess, startServer } from '../support/server.js';
import { writeTree } from '../support/tree.js';

const FANCYINDEX = '/usr/lib/nginx/modules/ngx_http_fancyindex_module.so';
export const PACKAGES = 'wrk libnginx-mod-http-fancyindex lighttpd caddy apache2 chromium';

/** This imitates a slow line. On loopback, the kernel would take megabytes off nginx's hands at once. */
const SEND_BUFFER = 'sndbuf=16k';
/** This is the default ttl of 5 s, in a mirror's day that runs 25 times as fast. */
export const MIRROR_TTL = 200;
/** Short enough that each request finds its page expired, yet the maximum age of 720 times this outlasts a round. */
const EXPIRED_TTL = '5ms';
const ALL = { rules: 'RULES', search: 'on', archive: 'files' };

/** One nginx of the chosen engine has autols, autoindex and the static copies. */
export function startAutols(home, target, name = 'nginx', isSlowLine = false) {
  const names = '<!--{EntryLoop}--><a href="<!--[EntryHref]-->"><!--[EntryName]--></a>\n<!--{/EntryLoop}-->';
  const cache = `${home}/${name}-cache`;
  writeTree(home, { 'names.html': names, [`${name}-cache/`]: { mode: 0o777 } });
  const listing = (prefix, settings) => {
    const sets = Object.entries(settings).map(([setting, value]) => `set $autols_${setting} ${value};`);
    return `location /${prefix}/ { alias ${home}/www/; ${sets.join(' ')} include autols/autols.conf; }`;
  };
  return startServer(
    home,
    (port) => `js_import autols from ${home}/autols/autols.js;
    keepalive_requests 1000000;
    server {
      listen 127.0.0.1:${port} ${isSlowLine ? SEND_BUFFER : ''};
      ${listing('cached', { cache })}
      ${listing('cached-classic', { cache, theme: 'classic' })}
      ${listing('expired', { cache, cache_ttl: EXPIRED_TTL })}
      ${listing('mirror', { cache, cache_ttl: `${MIRROR_TTL}ms` })}
      ${listing('uncached', { cache: 'off' })}
      ${listing('uncached-classic', { cache: 'off', theme: 'classic' })}
      ${listing('names', { cache: 'off', template_path: `${home}/names.html` })}
      ${listing('paged', { cache: 'off', sort: 'name', page_size: 100 })}
      ${listing('all-cached', { cache, ...ALL })}
      ${listing('all-uncached', { cache: 'off', ...ALL })}
      ${listing('archive', { cache, archive: 'tree', archive_max_size: '2g' })}
      location /autoindex/ { alias ${home}/www/; autoindex on; }
      location /static/ { root ${home}; }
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
  const config = (port) => `server.modules = ("mod_dirlisting")
    server.bind = "127.0.0.1"
    server.port = ${port}
    server.document-root = "${home}/www"
    server.max-fds = 16384
    server.max-connections = 4096
    server.max-keep-alive-requests = 65535
    dir-listing.activate = "enable"
    ${more}`;
  return startOther(home, name, config, (path) => ({ command: '/usr/sbin/lighttpd', args: ['-D', '-f', path] }));
}

/** The other servers are Debian's packages, each with one worker. */
export const OTHERS = {
  fancyindex: (home) =>
    startServer(home, (port) => `server { listen 127.0.0.1:${port}; root ${home}/www; fancyindex on; }`, {
      target: '',
      name: 'fancyindex',
      main: `load_module ${FANCYINDEX};`,
    }),
  lighttpd: (home) => startLighttpd(home, 'lighttpd', ''),
  'lighttpd, cached': (home) => {
    writeTree(home, { 'lighttpd-cache/': {} });
    return startLighttpd(
      home,
      'lighttpd-cached',
      `dir-listing.cache = ("max-age" => 5, "path" => "${home}/lighttpd-cache")`,
    );
  },
  Caddy: (home) =>
    startOther(
      home,
      'caddy',
      (port) =>
        `{\nadmin off\nauto_https off\n}\nhttp://127.0.0.1:${port} {\nbind 127.0.0.1\nroot * ${home}/www\nfile_server browse\n}\n`,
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
      (port) => `${apachePreamble(home, port)}
      MaxKeepAliveRequests 0
      DocumentRoot ${home}/www
      IndexOptions FancyIndexing HTMLTable
      <Directory ${home}/www>
        Options Indexes
      </Directory>`,
      (path) => ({ command: '/usr/sbin/apache2', args: ['-X', '-d', home, '-f', path] }),
    ),
};
