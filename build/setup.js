// Installs the dependencies if they are missing or out of date, and then builds. It runs before `npm start` and the
// tests, so that a fresh clone needs no other step. It is plain JavaScript because it has to work before anything is
// installed.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

const timeOf = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function npm(...args) {
  const { status } = spawnSync('npm', args, { stdio: ['ignore', 2, 2], shell: process.platform === 'win32' });
  if (status !== 0) process.exit(status ?? 1);
}

if (timeOf('node_modules/.package-lock.json') < timeOf('package-lock.json')) {
  npm('ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
}
npm('run', '--silent', 'build');
