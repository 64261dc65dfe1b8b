// Measures what it costs a worker to read a configuration of many sites, which it does for its first listing.
import { fetchRaw } from '../support/http.js';
import { startServer } from '../support/server.js';
import { numbered, writeTree } from '../support/tree.js';
import { figure, median, table } from './measure.js';

const SNIPPETS = {
  'snippets/headers.conf': numbered(8, (index) => `add_header X-Policy-${index} "some value; other" always;`).join(
    '\n',
  ),
  'snippets/php.conf': numbered(22, (index) => `fastcgi_param PARAMETER_${index} $request_uri;`).join('\n'),
};

/** A site's configuration is about 1 KB, as a hosting panel or a hand would write it. */
const siteText = (home, port, name) => `# ${name}: the café's shop and its downloads
server {
    listen 127.0.0.1:${port};
    server_name ${name} www.${name};
    root ${home}/www;
    index index.php index.html index.htm;
    client_max_body_size 64m;
    include ${home}/snippets/headers.conf;
    error_page 500 502 503 504 /50x.html;

    location = /favicon.ico { log_not_found off; access_log off; }
    location = /robots.txt { allow all; log_not_found off; access_log off; }

    location / {
        # First the file, then the directory, then the application.
        try_files $uri $uri/ /index.php?$args;
    }

    location /files/ {
        set $autols_cache off;
        include ${home}/autols/autols.conf;
    }

    location ~ \\.php$ {
        include ${home}/snippets/php.conf;
        fastcgi_split_path_info ^(.+\\.php)(/.+)$;
        fastcgi_pass unix:${home}/php.sock;
    }

    location ~* \\.(js|css|png|jpg|jpeg|gif|ico|svg|woff2)$ {
        expires 30d;
        add_header Cache-Control "public, no-transform";
    }

    location ~ /\\. { deny all; }
}
`;

async function measure(home, target, count) {
  const names = numbered(count, (index) => `site-${index}.example`);
  const http = (port) => {
    writeTree(`${home}/sites-${count}`, Object.fromEntries(names.map((name) => [name, siteText(home, port, name)])));
    return `js_import autols from ${home}/autols/autols.js;
      server_names_hash_max_size 32768; server_names_hash_bucket_size 128;
      include sites-${count}/*;`;
  };
  const nginx = await startServer(home, http, { target, name: 'sites' });
  const cpuFor = async (host) => {
    const before = await nginx.cpuTime();
    const { status } = await fetchRaw(nginx.port, '/files/', { headers: { host } });
    if (status !== 200) throw new Error(`${host} answered ${status}:\n${nginx.log()}`);
    return ((await nginx.cpuTime()) - before) / 1000;
  };
  try {
    await fetchRaw(nginx.port, '/robots.txt');
    const idle = await nginx.peakMemory();
    const first = await cpuFor(names[0]);
    const growth = ((await nginx.peakMemory()) - idle) / 1e6;
    return [first, growth, await cpuFor(names.at(-1)), await cpuFor(names.at(-1))];
  } finally {
    await nginx.stop();
  }
}

export async function benchConfiguration(home, { target, rounds }) {
  writeTree(home, { ...SNIPPETS, 'www/files/a.txt': '' });
  const rows = [];
  for (const count of [1, 400, 4000]) {
    const runs = [];
    while (runs.length < rounds) runs.push(await measure(home, target, count));
    rows.push([count, ...runs[0].map((_, column) => figure(median(runs.map((run) => run[column]))))]);
  }
  return table(
    ['Server blocks', 'First listing, ms of CPU', 'Growth, MB', 'First of another site, ms', 'Later, ms'],
    rows,
  );
}
