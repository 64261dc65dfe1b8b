// Finds a free port for an nginx that we start, and waits until that nginx listens on it.
import { connect, createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { appError } from '../../../platform/errors';

const REASONS: Record<string, string | undefined> = {
  EADDRINUSE: 'is in use; choose another with --port',
  EACCES: 'is only for root; choose one above 1023 with --port',
};

/**
 * Checks that the port is free, or picks a free one for 0, and returns it with the host as an IP address. The port is
 * closed again, so that nginx can listen on it.
 */
export function findFreePort(host: string, port: number): Promise<AddressInfo> {
  return new Promise((resolve, reject) => {
    const probe = createServer((socket) => socket.destroy());
    probe.once('error', ({ code = '' }: NodeJS.ErrnoException) => {
      const reason = REASONS[code];
      reject(appError(reason ? `port ${port} ${reason}` : `cannot listen on ${host} (${code})`));
    });
    probe.listen(port, host, () => {
      const address = probe.address() as AddressInfo;
      probe.close(() => {
        resolve(address);
      });
    });
  });
}

/** Waits until the port accepts a connection. Returns false if `isAlive` turns false first, or after a minute. */
export async function waitForPort(host: string, port: number, isAlive: () => boolean): Promise<boolean> {
  const accepts = (): Promise<boolean> =>
    new Promise((resolve) => {
      const socket = connect(port, host, () => {
        socket.destroy();
        resolve(true);
      });
      socket.once('error', () => {
        resolve(false);
      });
    });
  for (const deadline = Date.now() + 60000; isAlive() && Date.now() < deadline;) {
    if (await accepts()) return true;
    await sleep(20);
  }
  return false;
}
