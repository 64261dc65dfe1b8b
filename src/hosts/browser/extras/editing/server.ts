// Loads and saves what can be edited.
import type { State } from '../../../../features/editing/state';

/** Both throw an Error with the server's reason. */
export interface Server {
  state: State;
  load(): Promise<void>;
  /**
   * `valuesNow` is asked when this save has its turn. The state, and with it the version that the server checks, can
   * be newer by then than what the editor was shown. So it must compare the two, and throw if they differ.
   */
  save(what: keyof State, valuesNow: () => Record<string, string>): Promise<void>;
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
    save(what, valuesNow) {
      const send = (): Promise<void> => {
        const body = JSON.stringify({ version: server.state[what]?.version, values: valuesNow() });
        return ask(what, { method: 'POST', body, headers: { 'Autols-Editor': '1' }, keepalive: true });
      };
      return (queue = queue.then(send, send));
    },
  };
  return server;
}
