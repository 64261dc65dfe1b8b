// A small FastCGI server, for tests in which nginx passes a request to PHP.
import { once } from 'node:events';
import { createServer } from 'node:net';

const [END_REQUEST, PARAMS, STDIN, STDOUT] = [3, 4, 5, 6];

function record(type, content) {
  const header = Buffer.from([1, type, 0, 1, content.length >> 8, content.length & 255, 0, 0]);
  return Buffer.concat([header, content]);
}

function parseParameters(bytes) {
  const parameters = {};
  let at = 0;
  const length = () => (bytes[at] < 128 ? bytes[at++] : bytes.readUInt32BE((at += 4) - 4) & 0x7fffffff);
  while (at < bytes.length) {
    const [name, value] = [length(), length()].map((count) => bytes.toString('utf8', at, (at += count)));
    parameters[name] = value;
  }
  return parameters;
}

/** Stands in for PHP-FPM: it answers with the script, the method, the query and the body that it was given. */
export async function startFastCgi() {
  const server = createServer((socket) => {
    let pending = Buffer.alloc(0);
    const streams = { [PARAMS]: [], [STDIN]: [] };
    socket.on('error', () => socket.destroy());
    socket.on('data', (data) => {
      pending = Buffer.concat([pending, data]);
      while (pending.length >= 8 && pending.length >= 8 + pending.readUInt16BE(4) + pending[6]) {
        const [type, length] = [pending[1], pending.readUInt16BE(4)];
        streams[type]?.push(pending.subarray(8, 8 + length));
        pending = pending.subarray(8 + length + pending[6]);
        if (type !== STDIN || length > 0) continue;
        const { SCRIPT, METHOD, QUERY } = parseParameters(Buffer.concat(streams[PARAMS]));
        const reply = `Content-Type: text/plain\r\n\r\nran ${SCRIPT} ${METHOD} ?${QUERY} ${Buffer.concat(streams[STDIN])}`;
        socket.end(Buffer.concat([record(STDOUT, Buffer.from(reply)), record(END_REQUEST, Buffer.alloc(8))]));
      }
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    directives: `fastcgi_param SCRIPT $fastcgi_script_name; fastcgi_param METHOD $request_method;
      fastcgi_param QUERY $args; fastcgi_pass 127.0.0.1:${server.address().port};`,
    stop: () => server.close(),
  };
}
