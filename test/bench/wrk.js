// Sends requests with wrk, which keeps a worker busy where Node's client would let it rest between requests.
import fs from 'node:fs';
import { succeed } from '../support/tools.js';

const headerArguments = ({ headers }) =>
  Object.entries(headers).flatMap(([name, value]) => ['-H', `${name}: ${value}`]);

/** Returns a Lua statement that ends wrk with an error if a reply has the wrong status or encoding. */
const checkInLua = ({ encoding }) => `
  local encoding = headers["Content-Encoding"]
  if status ~= 200 or encoding ~= ${encoding ? `"${encoding}"` : 'nil'} then
    print("a reply had status " .. status .. " and " .. (encoding or "no") .. " encoding")
    os.exit(1)
  end`;

/**
 * Sends exactly `count` requests, taking the `paths` in turn, and fails unless every reply has status 200 and the
 * client's encoding. Returns the body of the last reply, and whether all of them were stored compressed.
 */
export async function sendBatch(home, url, client, { paths, count, connections }) {
  // wrk itself runs for whole seconds only, and abandons the requests in flight. So the script lets each connection
  // fall silent once enough requests are out, and exits at the last reply. The count starts at -1, because wrk
  // asks for one request that it only inspects.
  const script = `local paths = {${paths.map((path) => `"${path}"`).join()}}
    local requests, sent, replies, withLength = {}, -1, 0, 0
    function init()
      for index, path in ipairs(paths) do requests[index] = wrk.format(nil, path) end
    end
    function request()
      if sent == ${count} then return "" end
      sent = sent + 1
      return requests[sent % #paths + 1]
    end
    function response(status, headers, body)
      ${checkInLua(client)}
      replies = replies + 1
      if headers["Content-Length"] then withLength = withLength + 1 end
      if replies < ${count} then return end
      io.open("${home}/last-body", "wb"):write(body)
      print("finished, with a length: " .. withLength)
      os.exit(0)
    end`;
  fs.writeFileSync(`${home}/batch.lua`, script);
  const options = ['-t1', `-c${Math.min(connections, count)}`, '-d40s', '-s', `${home}/batch.lua`];
  const report = await succeed('wrk', [...options, ...headerArguments(client), url]);
  const withLength = /finished, with a length: (\d+)/.exec(report)?.[1];
  if (withLength === undefined) throw new Error(`wrk did not get ${count} replies for ${paths[0]}:\n${report}`);
  return {
    chunks: [fs.readFileSync(`${home}/last-body`)],
    isStoredCompressed: client.encoding !== undefined && Number(withLength) === count,
  };
}

/**
 * Returns the requests per second, and fails if any request did. Four connections keep one worker busy. A slow listing
 * needs just one, and with more, lighttpd would refuse some.
 */
export async function requestsPerSecond(url, client, seconds, isSlow) {
  const options = ['-t1', `-c${isSlow ? 1 : 4}`, `-d${seconds}s`, '--timeout', '30s'];
  // A script would make wrk copy each body, and so be the bottleneck for a large page. The caller checks a sample.
  const report = await succeed('wrk', [...options, ...headerArguments(client), url]);
  if (/Non-2xx|Socket errors/.test(report)) throw new Error(`some requests failed:\n${report}`);
  if (!isSlow) return Number(/Requests\/sec:\s+([\d.]+)/.exec(report)[1]);
  // wrk drops the request in flight, which distorts a low rate; the mean latency does not.
  const [, latency, unit] = /Latency\s+([\d.]+)(us|ms|s)/.exec(report);
  return 1 / (latency * { us: 1e-6, ms: 1e-3, s: 1 }[unit]);
}
