// What stands between real clients and servers: delay, outages, idle timeouts and path prefixes. Loopback only.
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';

async function listen(server, sockets) {
  server.on('connection', (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

/** As on TCP, a late chunk holds up those behind it. */
function relay(from, to, link, idleMs) {
  const idle = idleMs && setTimeout(link.cut, idleMs).unref();
  const waiting = [];
  let timer;
  const deliver = () => {
    while (waiting[0]?.due <= performance.now()) waiting.shift().act();
    timer = waiting.length > 0 ? setTimeout(deliver, waiting[0].due - performance.now()) : undefined;
  };
  const later = (act) => {
    if (link.silent) return;
    waiting.push({ due: performance.now() + link.delay(), act });
    if (!timer) deliver();
  };
  from.on('data', (bytes) => {
    idle?.refresh();
    later(() => to.write(bytes));
  });
  from.on('error', () => from.destroy());
  from.on('close', () => later(() => to.end()));
}

/** `delay` gives the milliseconds added to each chunk, each way. `idleMs` closes a link that is quiet either way. */
export async function startProxy(target, { delay = () => 0, idleMs } = {}) {
  const sockets = new Set();
  const links = new Set();
  let down = false;
  const server = net.createServer({ noDelay: true }, (client) => {
    if (down) return client.destroy();
    const upstream = net.connect({ host: '127.0.0.1', port: new URL(target).port, noDelay: true });
    sockets.add(upstream);
    const cut = () => {
      client.destroy();
      upstream.destroy();
    };
    const link = { delay, cut, silent: false };
    links.add(link);
    relay(client, upstream, link, idleMs);
    relay(upstream, client, link, idleMs);
  });
  return {
    ...(await listen(server, sockets)),
    /** Ends every link, and refuses new ones until `restore`. */
    cut() {
      down = true;
      for (const link of links) link.cut();
    },
    restore() {
      down = false;
    },
    /** Open links swallow everything and tell neither end, as after a change of network. */
    silence() {
      for (const link of links) link.silent = true;
    },
  };
}

/** Serves the target under `prefix` (such as "/world/"), and nothing elsewhere. */
export async function startPrefixProxy(target, prefix) {
  const sockets = new Set();
  const address = { host: '127.0.0.1', port: new URL(target).port };
  const inner = ({ url }) => (url.startsWith(prefix) ? url.slice(prefix.length - 1) : undefined);
  const server = http.createServer((request, response) => {
    if (!inner(request)) return response.writeHead(404).end();
    const { method, headers } = request;
    const forwarded = http.request(
      { ...address, path: inner(request), method, headers, agent: false },
      (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(forwarded.on('error', () => response.destroy()));
  });
  server.on('upgrade', (request, client) => {
    if (!inner(request)) return client.destroy();
    const upstream = net.connect(address);
    sockets.add(upstream);
    const headers = Object.entries(request.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    upstream.write(`GET ${inner(request)} HTTP/1.1\r\n${headers.join('')}\r\n`);
    client.on('error', () => upstream.destroy()).pipe(upstream);
    upstream.on('error', () => client.destroy()).pipe(client);
  });
  const proxy = await listen(server, sockets);
  return { ...proxy, url: proxy.url + prefix };
}
