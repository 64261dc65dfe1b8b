import type { State } from '../../../../features/editing/state';

/** Both throw an Error with the server's reason. */
export interface Server {
  state: State;
  load(): Promise<void>;
  save(what: keyof State, values: Record<string, string>): Promise<void>;
}

export function connect(): Server {
  // Each save needs the version that the one before it left.
  let queue = Promise.resolve();
  const ask = async (what: string, options?: RequestInit): Promise<void> => {
    const reply = await fetch(`?edit=${what}`, options);
    const type = reply.headers.get('Content-Type') ?? '';
    const text = await reply.text();
    if (reply.ok && type.startsWith('application/json')) {
      server.state = JSON.parse(text) as State;
      return;
    }
    if (reply.status === 409) await server.load();
    throw new Error(type.startsWith('text/plain') ? text.trim() : `${reply.status} ${reply.statusText}`);
  };
  const server: Server = {
    state: {},
    load: () => ask('state'),
    save(what, values) {
      const send = (): Promise<void> => {
        const body = JSON.stringify({ version: server.state[what]?.version, values });
        return ask(what, { method: 'POST', body, headers: { 'Autols-Editor': '1' }, keepalive: true });
      };
      return (queue = queue.then(send, send));
    },
  };
  return server;
}
