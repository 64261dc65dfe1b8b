// The client of the `?edit=` requests, which load and save a directory's descriptions and settings. The server's side
// is in features/editing/.
import type { EditingState } from '../../../../features/editing/state';

/** If the server refuses a request, `load` and `save` reject with an Error that has the server's reason. */
export interface EditClient {
  /** What the server last reported. Every successful load or save replaces it. */
  state: EditingState;
  load(): Promise<void>;
  /**
   * Saves run one after another, and `getValues` is called just before this one is sent. By then the state, and with it
   * the version that the server checks, can be newer than what the visitor has seen. So `getValues` must compare the
   * two, and throw if they differ.
   */
  save(what: keyof EditingState, getValues: () => Record<string, string>): Promise<void>;
}

export function createClient(): EditClient {
  // Saves are queued, because each must send the version that the previous one produced.
  let queue = Promise.resolve();
  const request = async (what: string, options?: RequestInit): Promise<void> => {
    const reply = await fetch(`?edit=${what}`, options);
    const type = reply.headers.get('Content-Type') ?? '';
    const text = await reply.text();
    if (reply.ok && type.startsWith('application/json')) {
      server.state = JSON.parse(text) as EditingState;
      return;
    }
    // Someone else has saved first. Their state is loaded, so that the caller can show it.
    if (reply.status === 409) await server.load();
    throw new Error(type.startsWith('text/plain') ? text.trim() : `${reply.status} ${reply.statusText}`);
  };
  const server: EditClient = {
    state: {},
    load: () => request('state'),
    save(what, getValues) {
      const send = (): Promise<void> => {
        const body = JSON.stringify({ version: server.state[what]?.version, values: getValues() });
        // Another site cannot send the custom header, which protects against CSRF. `keepalive` lets a save finish after
        // the visitor has left the page.
        return request(what, { method: 'POST', body, headers: { 'Autols-Editor': '1' }, keepalive: true });
      };
      return (queue = queue.then(send, send));
    },
  };
  return server;
}
