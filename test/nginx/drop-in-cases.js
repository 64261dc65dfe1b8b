// Configurations of the kinds that nginx's documentation, distributions and applications recommend.
// LIST becomes either "autoindex on;" or the include. WWW is the tree, PHP passes to FastCGI, BACKEND is a server.
import { createHash } from 'node:crypto';

const basic = (password) => ({ authorization: `Basic ${Buffer.from(`ann:${password}`).toString('base64')}` });
const LOGIN = 'auth_basic Files; auth_basic_user_file HOME/htpasswd;';
const PHP_LOCATION = 'location ~ \\.php$ { try_files $fastcgi_script_name =404; PHP }';
const signed = (path) => `md5=${createHash('md5').update(`${path} secret`).digest('base64url')}`;

/**
 * `server` is the inside of the server block, whose root is WWW. Each request goes to `prefix` with `query`, and once
 * with each of `visitors`' headers. `lists: false` is for where the standard requests are refused. `onlyReads` leaves other methods
 * out: for a directory, they skip try_files and an earlier "if".
 */
export const CASES = {
  'a plain root': { server: 'location / { LIST }' },
  'an alias': { prefix: '/pub/', server: 'location /pub/ { alias WWW/; LIST }' },
  'a regex location with an alias': { prefix: '/~ann/', server: 'location ~ ^/~(\\w+)/(.*)$ { alias WWW/$2; LIST }' },
  'a root from a variable': { server: 'set $top WWW; location / { root $top; LIST }' },
  'exact locations': { server: 'location = /small/ { LIST } location = /big/ { LIST } location = /huge/ { LIST }' },

  'index at the server': { server: `index index.htm index.php; location / { LIST } ${PHP_LOCATION}` },
  'index in the location, after the include': { server: 'location / { LIST index start.html; index index.htm; }' },
  'index with a name that no directory has': { server: 'location / { index none; LIST }' },
  'index by a variable': {
    http: 'map $http_accept_language $page { de start.html; default none; }',
    server: 'location / { index $page; LIST }',
    visitors: [{}, { 'accept-language': 'de' }],
  },
  'index that ends in a URI': {
    server: `index index.html /app/index.php; location / { LIST } ${PHP_LOCATION}`,
    lists: false,
  },
  'another index in another location': {
    server: 'location / { LIST } location /named/ { index start.html; LIST } location /htm/ { index index.htm; LIST }',
  },
  "Debian's default site": {
    server: `index index.html index.htm index.nginx-debian.html; location / { try_files $uri $uri/ =404; LIST }`,
  },
  WordPress: {
    server: `index index.php;
      location = /favicon.ico { log_not_found off; access_log off; }
      location / { try_files $uri $uri/ /app/index.php?$args; LIST }
      ${PHP_LOCATION}
      location ~* \\.(js|css|png|jpg|txt)$ { expires max; log_not_found off; }`,
  },
  'a front controller behind a named location': {
    server: 'location / { try_files $uri $uri/ @app; LIST } location @app { proxy_pass BACKEND; }',
  },
  'a static site with clean URLs': {
    server: 'location / { try_files $uri $uri.html $uri/start.html $uri/ =404; LIST }',
  },
  'a maintenance page': {
    onlyReads: true,
    server: 'location / { try_files /top.html $uri $uri/ =404; LIST }',
    lists: false,
  },

  'a token in the query': { query: 'token=s3', server: 'location / { if ($arg_token != s3) { return 403; } LIST }' },
  'a token that is checked after the include': {
    query: 'token=s3',
    server: 'location / { LIST if ($arg_token != s3) { return 403; } }',
  },
  'a missing token': { server: 'location / { LIST if ($arg_token != s3) { return 403; } }', lists: false },
  auth_basic: { server: `location / { ${LOGIN} LIST }`, visitors: [basic('secret'), basic('wrong')] },
  'satisfy any': {
    server: `location / { satisfy any; allow 192.0.2.0/24; deny all; ${LOGIN} LIST }`,
    visitors: [basic('secret'), {}],
  },
  'auth_request, with a login page': {
    server: `location / { auth_request /auth; auth_request_set $who $upstream_http_x_who; add_header X-Who $who;
        error_page 401 = @login; LIST }
      location = /auth { internal; proxy_pass BACKEND/auth; proxy_pass_request_body off; proxy_set_header Content-Length ""; }
      location @login { return 302 /login?next=$request_uri; }`,
    visitors: [{ cookie: 'session=1' }, {}],
  },
  secure_link: {
    query: signed,
    server:
      'location / { secure_link $arg_md5; secure_link_md5 "$uri secret"; if ($secure_link = "") { return 403; } LIST }',
  },
  valid_referers: {
    server: 'location / { valid_referers none example.org; if ($invalid_referer) { return 403; } LIST }',
    visitors: [{}, { referer: 'http://example.com/' }],
  },
  limit_except: { server: 'location / { limit_except GET { deny all; } LIST }' },
  'limit_req and limit_conn': {
    http: 'limit_req_zone $host zone=rate:1m rate=1000r/s; limit_conn_zone $host zone=open:1m;',
    server: 'location / { limit_req zone=rate burst=100 nodelay; limit_conn open 2; LIST }',
  },
  'dotfiles denied': { server: 'location ~ /\\. { deny all; } location / { LIST }' },
  disable_symlinks: { server: 'location / { disable_symlinks on; LIST }' },
  'an internal location behind X-Accel-Redirect': {
    prefix: '/accel/',
    isRewritten: true,
    server: 'location /accel/ { proxy_pass BACKEND; } location /protected/ { internal; alias WWW/; LIST }',
  },

  'CORS by a map, with a preflight': {
    http: 'map $http_origin $allowed { ~example\\.org$ $http_origin; default ""; }',
    server: `location / {
      if ($request_method = OPTIONS) { add_header Access-Control-Max-Age 60; return 204; }
      add_header Access-Control-Allow-Origin $allowed always;
      LIST }`,
    visitors: [{ origin: 'https://example.org' }],
  },
  'an "if" for some files, after the include': {
    server:
      'location / { LIST if ($request_filename ~* \\.(txt|pdf)$) { add_header Content-Disposition attachment; } }',
  },
  'an "if" that chooses the root': {
    onlyReads: true,
    server: 'location / { root HOME/other; if ($http_x_staff) { root WWW; } LIST }',
    visitors: [{ 'x-staff': '1' }, {}],
  },
  'security headers and expires': {
    server: 'add_header X-Frame-Options DENY always; add_header X-Mine 1; location / { expires epoch; etag off; LIST }',
  },
  gzip: {
    server: 'gzip on; gzip_vary on; gzip_comp_level 1; gzip_static on; location / { LIST }',
    visitors: [{ 'accept-encoding': 'gzip' }],
  },
  'open_file_cache, without sendfile': {
    server: 'open_file_cache max=100; open_file_cache_errors on; sendfile off; location / { LIST }',
  },
  'add_before_body and add_after_body': {
    server: 'location / { add_before_body /top.html; add_after_body /top.html; LIST } location = /top.html { }',
  },
  'add_before_body from the same location': { server: 'location / { add_before_body /top.html; LIST }' },
  sub_filter: { server: 'location / { sub_filter </body> MARK-sub</body>; LIST }' },
  SSI: { server: 'location / { ssi on; LIST }', more: ['includes.html'] },
  'error pages': { server: 'error_page 403 404 405 /top.html; location / { LIST }' },

  'the include in a named location, after a 403': {
    server: 'location / { error_page 403 = @list; } location @list { LIST }',
  },
  'the include in a named location, after try_files': {
    server: 'location / { root HOME/nothing; try_files $uri @list; } location @list { index start.html; LIST }',
  },
  'nested locations': {
    server: `location / { LIST
      location /small/ { add_header X-Inner 1; LIST }
      location /big/sub/ { autoindex off; }
      location ~ \\.txt$ { add_header X-Text 1; } }`,
  },
  'a rewrite at the server': {
    server: 'root HOME/top; rewrite ^/(.*)$ /www/$1; location / { LIST }',
    isRewritten: true,
  },
  'a rewrite into another location': {
    prefix: '/old/',
    server: 'location /old/ { rewrite ^/old/(.*)$ /$1 last; } location / { LIST }',
    isRewritten: true,
  },
  'a rewrite that stays in its location': {
    prefix: '/old/',
    server: 'location /old/ { rewrite ^/old/(.*)$ /$1; LIST break; }',
    isRewritten: true,
  },
  WebDAV: { server: 'location / { dav_methods PUT DELETE MKCOL COPY MOVE; create_full_put_path on; LIST }' },
  'a proxy for what is not on the disk': {
    server: 'location / { error_page 404 = @fetch; log_not_found off; LIST } location @fetch { proxy_pass BACKEND; }',
  },
  'behind a proxy with a prefix': {
    prefix: '/front/',
    server: `location /front/ { proxy_pass http://127.0.0.1:$server_port/$rest$is_args$args; proxy_set_header Host $host;
        proxy_max_temp_file_size 0; }
      location / { LIST }`,
    http: 'map $request_uri $rest { ~^/front/([^?]*) $1; }',
    isRewritten: true,
  },
};
