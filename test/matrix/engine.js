// Finds the container engine for the test matrix, and builds its images. They are made from Debian's own
// packages by debootstrap, so no registry is needed.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, renameSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SCRATCH_ROOT } from '../support/tree.js';
import { imageOf, TARGETS } from './targets.js';

// crun refuses hybrid cgroups, and a machine without systemd has neither its cgroup manager nor its journal.
const PODMAN_SETTINGS = `[containers]
default_ulimits = ["nofile=4096:4096", "nproc=4096:4096"]
[engine]
runtime = "runc"
cgroup_manager = "cgroupfs"
events_logger = "file"
`;

const succeeds = (command, ...args) => spawnSync(command, args, { stdio: 'ignore' }).status === 0;

/** Chooses a running Docker, or else Podman with the settings above. */
export function findEngine() {
  const command = succeeds('docker', 'info') ? 'docker' : 'podman';
  process.env.AUTOLS_CONTAINER_COMMAND = command;
  if (command === 'docker') return { command };
  if (!succeeds('podman', '--version'))
    throw new Error('this needs Docker, or: apt-get install podman runc debootstrap');

  // The file stays, because Podman reads it again when it removes a container, which may be after the tests.
  process.env.CONTAINERS_CONF = join(SCRATCH_ROOT, 'containers.conf');
  writeFileSync(`${process.env.CONTAINERS_CONF}.${process.pid}`, PODMAN_SETTINGS);
  renameSync(`${process.env.CONTAINERS_CONF}.${process.pid}`, process.env.CONTAINERS_CONF);
  return { command };
}

/** Builds the image of a target unless it exists. Remove the image to get Debian's newer packages. */
export function ensureImage(engine, target) {
  const image = imageOf(target);
  const { suite } = TARGETS[target];
  if (!suite || succeeds(engine.command, 'image', 'inspect', image)) return;
  console.log(`Building ${image} with debootstrap, which needs root`);
  const root = mkdtempSync(join(tmpdir(), 'autols-image-'));
  try {
    const packages = '--include=nginx,libnginx-mod-http-js,tzdata';
    execFileSync('debootstrap', ['--variant=minbase', packages, suite, root], { maxBuffer: 2 ** 26 });
    const script = 'chmod 755 "$1" && tar -C "$1" --exclude="./var/cache/apt/archives/*.deb" -c . | "$2" import - "$3"';
    execFileSync('bash', ['-o', 'pipefail', '-c', script, '-', root, engine.command, image], { stdio: 'pipe' });
  } finally {
    execFileSync('rm', ['-rf', '--one-file-system', root]);
  }
}
