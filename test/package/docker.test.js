// Tests the image that the Dockerfile builds, in real containers.
import fs from 'node:fs';
import { request } from 'node:http';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { SETTING_NAMES, VARIABLE_NAMES } from '../../src/config/settings/names.baked';
import { SETTINGS } from '../../src/config/settings/table';
import { findEngine } from '../matrix/engine.js';
import { createDocker } from '../support/docker.js';
import { succeed, tool } from '../support/tools.js';
import { waitUntil, waitUntilTreeSettles } from '../support/waiting.js';
import { useWorkspace } from '../support/workspace.js';

const workspace = useWorkspace();
const busybox = tool('busybox');
const compose = tool('docker-compose');

const SETTINGS_FILE = '/etc/nginx/autols/settings.conf';
const HEALTH_CHECK = '/usr/lib/autols/healthcheck.sh';
const PROBLEM = /autols: |\[(?:warn|error|crit|alert|emerg)\]/;
const as = (login) => ({ headers: { authorization: `Basic ${Buffer.from(login).toString('base64')}` } });
const put = (body) => ({ method: 'PUT', body });
const statusesOf = (replies) => Promise.all(replies.map(async (reply) => (await reply).status));

/** Returns a container.conf as the image had it before it read the environment. */
const withoutAdditions = (conf) =>
  conf.replace(/^ *include \/tmp.*\n/gm, '').replace(/location = \/\.autols-health [^]*?\n {8}\}/, '');

let engine, docker, srv;
const images = {};

beforeAll(async () => {
  engine = findEngine();
  docker = createDocker(engine, workspace);
  srv = workspace({ 'a.txt': 'content', 'b.bak': '', '.dot': '', 'sub/c.txt': '', 'site/index.html': 'welcome' });
  [images.oldest, images.newest] = await Promise.all([
    docker.buildFromSource(),
    busybox && docker.buildFromPackage(busybox),
  ]);
  await waitUntilTreeSettles(srv);
}, 600000);

afterAll(async () => {
  await docker?.removeImages();
});

// Much of a container's time is spent waiting, so several run at once.
describe.concurrent.each([
  ['built from source, with the oldest njs', 'oldest'],
  ...(busybox ? [['built from the npm package, with the newest njs and BusyBox', 'newest']] : []),
])('%s', { timeout: 180000 }, (_, which) => {
  const whileRunning = (setup, use) => docker.whileRunning(images[which], { srv, ...setup }, use);
  const runToEnd = (setup) => docker.runToEnd(images[which], { srv, ...setup });

  /** What neither the version of njs nor the tools of the base can affect is tested with one image. */
  const testOnce = test.skipIf(which !== 'oldest');

  /** Returns the messages of a container that must refuse to start. */
  async function refusal(setup) {
    const { status, stderr } = await runToEnd(setup);
    expect(status, stderr).toBe(1);
    return stderr.trimEnd().split('\n');
  }

  test('serves without root or warnings, caches, logs requests and is healthy', async () => {
    // A lone worker has the least to go by when it works out whether it can be sure of the configuration.
    const edit = (conf) => conf.replace('worker_processes auto', 'worker_processes 1');
    const { status, output } = await whileRunning({ edit }, async ({ get, exec }) => {
      expect((await get('/?format=text')).text).toBe('site/\nsub/\na.txt\nb.bak\n');
      expect([(await get('/a.txt')).text, (await get('/site/')).text]).toEqual(['content', 'welcome']);
      const inside = await exec('sh', '-c', 'id -u; command -v node; ls /var/cache/autols/pages');
      expect(inside.stdout).toMatch(/^65534\n\w{40}/);
      // Docker has the health check in the image's Config, and Podman beside it.
      const [image] = JSON.parse(await succeed(engine.command, ['image', 'inspect', images[which]]));
      expect((image.Config.Healthcheck ?? image.Healthcheck).Test).toEqual(['CMD', HEALTH_CHECK]);
      expect(await exec(HEALTH_CHECK)).toMatchObject({ status: 0, stdout: 'ok\n' });
    });
    expect(status).toBe(0);
    expect(output).toContain('"GET /a.txt HTTP/1.1" 200');
    expect(output).not.toMatch(PROBLEM);
    expect(output).not.toContain('health');
  });

  test('takes every setting at once, keeps values as text, and prefers them to settings.conf', async () => {
    const defaults = SETTING_NAMES.map((name, at) => [VARIABLE_NAMES[at].toUpperCase(), SETTINGS[name].fallback]);
    const text = `$uri \${host} "a" 'b' \\ \\" \\n; } # é😀\r \n\t${'"$😀\\'.repeat(3000)}\\`;
    const env = {
      ...Object.fromEntries(defaults),
      AUTOLS_TITLE: text,
      AUTOLS_TEMPLATE_PATH: '/page.json',
      AUTOLS_ARCHIVE: 'tree',
      AUTOLS_IGNORES: '\\.txt$',
      // Kubernetes sets these for services called autols and autols-files.
      AUTOLS_PORT: 'tcp://127.0.0.1:80',
      AUTOLS_PORT_80_TCP_ADDR: '127.0.0.1',
      AUTOLS_SERVICE_HOST: '127.0.0.1',
      AUTOLS_FILES_SERVICE_PORT_HTTP: '80',
    };
    const files = {
      '/page.json': '"<!--[SiteTitle]-->"',
      [SETTINGS_FILE]: 'set $autols_hide *.bak; set $autols_archive off;',
    };
    const options = ['--user', '1234:1234', '--read-only', '--tmpfs', '/tmp', '--cap-drop', 'ALL'];
    const { output } = await whileRunning({ env, files, options }, async ({ get, exec }) => {
      expect(JSON.parse((await get('/')).text)).toBe(text);
      expect((await get('/?format=text')).text).toBe('site/\nsub/\n');
      expect((await get('/?archive=zip')).status).toBe(200);
      expect((await exec('ls', '/tmp/autols-cache/pages')).stdout).toMatch(/^\w{40}/);
    });
    expect(output).not.toMatch(PROBLEM);
  });

  test('a login covers everything but the health check, and its password shows nowhere', async () => {
    const login = 'änn:s3cret: $"é';
    const env = {
      AUTOLS_AUTH: login,
      AUTOLS_BLOCK_HIDDEN: 'on',
      AUTOLS_HIDE: '*.bak',
      AUTOLS_EDIT: 'on',
      AUTOLS_MANAGE: 'upload',
      AUTOLS_MAX_UPLOAD_SIZE: '1k',
    };
    const volume = workspace({ 'a.txt': '', 'b.bak': '', '.dot': '', './': { mode: 0o777 } });
    const setup = { env, srv: volume, srvMode: 'rw', options: ['--user', '0'] };
    const { output } = await whileRunning(setup, async ({ get, exec }) => {
      const uploads = [
        get('/new', put('x')),
        get('/new', { ...as(login), ...put('x') }),
        get('/large', { ...as(login), ...put('x'.repeat(1025)) }),
      ];
      expect(await statusesOf(uploads)).toEqual([401, 201, 413]);
      const uris = ['/', '/a.txt', '/b.bak', '/.dot', '/missing'];
      expect(await statusesOf(uris.map((uri) => get(uri)))).toEqual([401, 401, 401, 401, 401]);
      expect(await statusesOf(uris.map((uri) => get(uri, as(login))))).toEqual([200, 200, 404, 404, 404]);
      expect((await get('/', as('änn:s3cret'))).status).toBe(401);
      expect((await get('/a.txt', as(login))).headers).toHaveProperty('content-security-policy');
      expect((await get('/missing', as(login))).text).toContain('Not found</h1>');
      expect((await exec(HEALTH_CHECK)).status).toBe(0);
      const inside = await exec('sh', '-c', 'stat -c %a /tmp/autols/htpasswd; grep -rl s3cret /tmp /var/cache');
      expect(inside.stdout).toBe('600\n');
    });
    expect(output).not.toContain('s3cret');
    expect(output.match(/autols: .*/g)).toEqual(['autols: everyone who has logged in can upload files']);
    expect(fs.readdirSync(volume)).toEqual(['.dot', 'a.txt', 'b.bak', 'new']);
  });

  testOnce('takes uploads larger than /tmp in a read-only container, and hides the unfinished ones', async () => {
    const volume = workspace({ 'a.bak': '', './': { mode: 0o777 } });
    const env = { AUTOLS_MANAGE: 'upload mkdir rename delete', AUTOLS_TRUSTED_HOSTS: 'a.example, b.example' };
    const files = { [SETTINGS_FILE]: 'set $autols_dotfiles on; set $autols_ignores bak; auth_basic off;' };
    const options = ['--user', '1234:1234', '--read-only', '--tmpfs', '/tmp:size=2m', '--cap-drop', 'ALL'];
    const { output } = await whileRunning(
      { env, files, options, srv: volume, srvMode: 'rw' },
      async ({ get, exec }) => {
        const from = (host) => ({
          ...put(Buffer.alloc(host === 'b.example' ? 3e6 : 1)),
          headers: { host, origin: `http://${host}` },
        });
        expect(await statusesOf([get('/large', from('b.example')), get('/other', from('c.example'))])).toEqual([
          201, 403,
        ]);
        expect((await exec('stat', '-c', '%u %a %s', '/srv/large')).stdout).toBe('1234 644 3000000\n');
        expect((await get('/?format=text')).text).toBe('large\n');
        const [uploads] = fs.readdirSync(volume);
        expect([uploads, (await get(`/${uploads}/`)).status]).toEqual([
          expect.stringMatching(/^\.autols-uploads-/),
          404,
        ]);
        expect((await get('/.autols-health')).status).toBe(200);
        fs.rmdirSync(`${volume}/${uploads}`);
        expect((await get('/.autols-health')).status).toBe(503);
      },
    );
    expect(output).toContain('autols: AUTOLS_AUTH is not set, so every visitor can upload files, replace them');
    expect(output).not.toMatch(/\[(?:error|crit|alert|emerg)\]/);
  });

  testOnce('takes the login from a secret or an htpasswd file, however it was saved', async () => {
    const secret = { '/run/secrets/login': Buffer.from('\ufeffann:pass wörd\r\n', 'utf16le') };
    // Both hashes are of "secret".
    const [sha, apr1] = ['{SHA}5en6G6MezRroT3XKqkdPOmY/BfQ=', '$apr1$abcdefgh$h9FWgUz3n9YxylKLlR5SQ/'];
    const htpasswd = {
      '/htpasswd': `\ufeffann:${sha} \r\n# Guests\r\nbob:${apr1}:Bob\r\ncy:{PLAIN}secret`,
    };
    await Promise.all([
      whileRunning({ env: { AUTOLS_AUTH_FILE: '/run/secrets/login' }, files: secret }, async ({ get }) => {
        expect(await statusesOf([get('/'), get('/', as('ann:pass wörd'))])).toEqual([401, 200]);
      }),
      whileRunning({ env: { AUTOLS_AUTH: '/htpasswd' }, files: htpasswd }, async ({ get }) => {
        const logins = ['ann:secret', 'bob:secret', 'cy:secret', 'bob:guess'];
        expect(await statusesOf(logins.map((login) => get('/', as(login))))).toEqual([200, 200, 200, 401]);
      }),
    ]);
  });

  test('names every wrong variable, and does not start', async () => {
    const env = {
      AUTOLS_TITEL: 'x',
      AUTOLS_AUHT: 'ann:s3cret',
      AUTLOS_AUTH: 'ann:s3cret',
      autols_auth: 'ann:s3cret',
      AUTOLS_PORT: '9000',
      AUTOLS_ARCHIVE: 'tre',
      AUTOLS_IGNORES: '(',
      AUTOLS_TITLE: 'x'.repeat(70000),
      AUTOLS_TEMPLATE_PATH: '/missing.html',
      AUTOLS_RULES: '/RULES',
      AUTOLS_CACHE: '/etc/cache',
      AUTOLS_BLOCK_HIDDEN: 'maybe',
      AUTOLS_MAX_UPLOAD_SIZE: 'big',
      AUTOLS_TRUSTED_HOSTS: 'nas:80',
      AUTOLS_AUTH: '',
    };
    const lines = await refusal({ env, files: { '/RULES': { mode: 0o000 } }, srv: workspace({ './': { mode: 0 } }) });
    const expected = [
      'AUTOLS_TITEL is no setting; did you mean "AUTOLS_TITLE"?',
      'AUTOLS_AUHT is no setting; did you mean "AUTOLS_AUTH"?',
      'AUTLOS_AUTH is no setting; did you mean "AUTOLS_AUTH"?',
      'autols_auth is no setting; did you mean "AUTOLS_AUTH"?',
      'AUTOLS_PORT is no setting; the container listens on 8080',
      'AUTOLS_ARCHIVE "tre": expected one of',
      'AUTOLS_IGNORES "(": ',
      'AUTOLS_TITLE is over the limit of 64 KiB',
      'AUTOLS_TEMPLATE_PATH "/missing.html": it does not exist in the container',
      'AUTOLS_RULES "/RULES": user 65534 may not read it',
      'AUTOLS_CACHE "/etc/cache": user 65534 cannot write there',
      'AUTOLS_BLOCK_HIDDEN "maybe": expected one of',
      'AUTOLS_MAX_UPLOAD_SIZE "big": expected a size',
      'AUTOLS_TRUSTED_HOSTS "nas:80": expected names',
      'AUTOLS_AUTH: expected USER:PASSWORD',
      'cannot serve /srv: user 65534 may not read it',
    ];
    for (const message of expected) expect(lines).toContainEqual(expect.stringContaining(`autols: ${message}`));
    expect(lines).toHaveLength(expected.length);
    expect(lines.join()).not.toContain('s3cret');
  });

  testOnce('refuses each faulty login, template, language and volume, and quotes no password', async () => {
    const cases = [
      ['AUTOLS_AUTH=s3cret', 'AUTOLS_AUTH: expected USER:PASSWORD'],
      ['AUTOLS_AUTH=ann:', 'AUTOLS_AUTH: the password is empty'],
      ['AUTOLS_AUTH=:s3cret', 'AUTOLS_AUTH: the user name is empty'],
      ['AUTOLS_AUTH=/s3cret', 'AUTOLS_AUTH: cannot read the file: it does not exist'],
      ['AUTOLS_AUTH=/in/empty', 'AUTOLS_AUTH: /in/empty: there is no user in this file'],
      ['AUTOLS_AUTH=/in/plain', 'AUTOLS_AUTH: /in/plain:1: the password is not a hash'],
      ['AUTOLS_AUTH=/srv/a.txt', 'AUTOLS_AUTH: visitors could download the file'],
      ['AUTOLS_AUTH_FILE=', 'AUTOLS_AUTH_FILE: expected the absolute path'],
      ['AUTOLS_AUTH_FILE=/in/empty', 'AUTOLS_AUTH_FILE: expected USER:PASSWORD'],
      ['AUTOLS_AUTH_FILE=/in/hashed', 'give the path of an htpasswd file in AUTOLS_AUTH'],
      ['AUTOLS_AUTH_FILE=/in/plain AUTOLS_AUTH=ann:s3cret', 'not both'],
      ['AUTOLS_TEMPLATE_PATH=/in/page.html', 'AUTOLS_TEMPLATE_PATH: /in/page.html:1:'],
      ['AUTOLS_MANAGE=upload', 'user 65534 cannot write in /srv: the volume is read-only; mount it without ":ro"'],
      ['AUTOLS_LANGUAGE=xx', 'AUTOLS_LANGUAGE "xx": expected auto or one of'],
    ];
    const files = {
      '/in/empty': '',
      '/in/plain': 'ann:s3cret\n',
      '/in/hashed': 'ann:{SHA}5en6G6MezRroT3XKqkdPOmY/BfQ=\n',
      '/in/page.html': '<!--[EntryName]-->',
    };
    // One container runs the entry point for each case, since starting a container takes longer than that.
    const script = 'for case; do env $case /usr/lib/autols/entrypoint.sh -t 2>&1; echo "status $?"; done';
    const args = ['-c', script, '-', ...cases.map(([variables]) => variables)];
    const { stdout } = await runToEnd({ files, options: ['--entrypoint', 'sh'], args });
    expect(stdout.split('status 1\n')).toEqual([...cases.map(([, message]) => expect.stringContaining(message)), '']);
    expect(stdout).not.toContain('s3cret');
  });

  test('an older container.conf still works, but never drops a login', async () => {
    const files = { [SETTINGS_FILE]: 'set $autols_hide "*.bak s*";' };
    const [{ output }, lines] = await Promise.all([
      whileRunning({ edit: withoutAdditions, files }, async ({ get, exec }) => {
        expect((await get('/?format=text')).text).toBe('a.txt\n');
        expect((await exec(HEALTH_CHECK)).status).toBe(0);
      }),
      refusal({ edit: withoutAdditions, env: { AUTOLS_AUTH: 'ann:s3cret' } }),
    ]);
    expect(output).not.toMatch(PROBLEM);
    expect(lines).toEqual([expect.stringContaining('container.conf lacks "include /tmp/autols/http.conf;"')]);
  });

  testOnce('passes arguments to nginx, and says that nothing is mounted', async () => {
    const { status, stdout, stderr } = await runToEnd({ srv: undefined, args: ['-T'] });
    expect([status, stdout]).toEqual([0, expect.stringContaining('js_content autols.list;')]);
    expect(stderr).toContain('autols: nothing is mounted at /srv');
  });

  testOnce('says what to add if it cannot write to /tmp', async () => {
    const lines = await refusal({ options: ['-v', `${workspace()}:/tmp:ro`] });
    expect(lines).toContain('autols: cannot write to /tmp; with --read-only, add --tmpfs /tmp');
  });

  test('reloads, turns unhealthy without /srv, and stops during a download', async () => {
    const large = workspace({ large: { size: 2 ** 30 } });
    const { status } = await whileRunning({ srv: large }, async ({ get, exec, port, name }) => {
      expect((await get('/')).status).toBe(200);
      const workers = async () => (await exec('sh', '-c', 'grep -l "worker[ ]process" /proc/[0-9]*/cmdline')).stdout;
      const before = await workers();
      await succeed(engine.command, ['kill', '-s', 'HUP', name]);
      await waitUntil(async () => ![before, ''].includes(await workers()), 'new workers');

      // Nothing reads this reply, so the download never ends.
      await new Promise((resolve, reject) =>
        request({ host: '127.0.0.1', port, path: '/large' }, resolve).on('error', reject).end(),
      );
      fs.chmodSync(large, 0);
      expect((await exec(HEALTH_CHECK)).status).toBe(1);
    });
    // The status would be 137 if the engine had had to kill the container.
    expect(status).toBe(0);
  });
});

test.skipIf(!compose)("Compose accepts the manual's example", async () => {
  const [, example] = /```yaml\n([^]*?)```/.exec(fs.readFileSync('docs/docker.md', 'utf8'));
  const project = workspace({ 'compose.yaml': example, 'login.txt': 'ann:secret\n' });
  expect(await succeed(compose, ['config'], { cwd: project })).toContain('AUTOLS_AUTH_FILE: /run/secrets/login');
});
