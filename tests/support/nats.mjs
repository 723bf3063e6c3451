// Real NATS servers with JetStream, and Footfall nodes on them, all on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import { scratchFolder } from './paths.mjs';
import { World } from './rest.mjs';
import { startServer } from './server.mjs';
import { until } from './wait.mjs';

const running = new Set();
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
});

/** Ports that were free a moment ago, for programs that cannot pick their own. */
export async function freePorts(count) {
  const servers = Array.from({ length: count }, () => net.createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => new Promise((resolve) => server.close(resolve))));
  return ports;
}

/** A program from /usr/sbin that is ended with the tests. */
export function startDaemon(name, args, env = {}) {
  const child = spawn(name, args, { env: { ...process.env, ...env, PATH: `${process.env.PATH}:/usr/sbin` } });
  const daemon = { log: '', ended: once(child, 'close').finally(() => running.delete(child)) };
  running.add(child);
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      daemon.log += text;
    });
  }
  daemon.kill = () => {
    child.kill('SIGKILL');
    return daemon.ended;
  };
  return daemon;
}

class NatsServer {
  constructor(name, [port, monitor, route], routes, more) {
    this.url = `nats://127.0.0.1:${port}`;
    this.monitor = `http://127.0.0.1:${monitor}`;
    this.name = name;
    this.args = [
      '-js',
      '-sd',
      scratchFolder(),
      '-n',
      name,
      '-a',
      '127.0.0.1',
      '-p',
      port,
      '-m',
      monitor,
      ...more,
    ];
    if (routes)
      this.args.push('--cluster_name', 'test', '--cluster', `nats://127.0.0.1:${route}`, '--routes', routes);
  }

  async start() {
    this.daemon = startDaemon('nats-server', this.args.map(String));
    await until(() => this.daemon.log.includes('Server is ready'), 'NATS to start');
    return this;
  }

  kill() {
    return this.daemon.kill();
  }

  /** One call to JetStream's own API, as its operator might make. */
  async ask(subject, body) {
    const socket = net.connect(new URL(this.url).port, '127.0.0.1').setEncoding('utf8');
    const text = JSON.stringify(body);
    socket.write(
      `CONNECT {"verbose":false}\r\nSUB reply 1\r\nPUB $JS.API.${subject} reply ${text.length}\r\n${text}\r\n`,
    );
    let heard = '';
    for await (const piece of socket) {
      heard += piece;
      const [, reply] = heard.match(/MSG reply.*\r\n(.*)\r\n/) ?? [];
      if (reply) return JSON.parse(reply);
    }
  }

  /** As this server sees it: `state.messages`, `state.bytes`, `cluster.leader`. */
  async stream(name) {
    const { account_details } = await (await fetch(`${this.monitor}/jsz?streams=true`)).json();
    return account_details?.[0].stream_detail.find((stream) => stream.name === name);
  }
}

export async function startNats(count, more = []) {
  const ports = await freePorts(3 * count);
  const own = (i) => ports.slice(3 * i, 3 * i + 3);
  const indices = [...Array(count).keys()];
  const routes = count > 1 && indices.map((i) => `nats://127.0.0.1:${own(i)[2]}`).join(',');
  return Promise.all(indices.map((i) => new NatsServer(`nats-${i}`, own(i), routes, more).start()));
}

export const startNode = (nats, options = {}) =>
  startServer({
    ...options,
    flags: ['--cluster', nats.map(({ url }) => url).join(','), ...(options.flags ?? [])],
  });

/** The same world, through this node. */
export const through = (node, world) => new World(node.url, world.token, world.name);

export async function ownersOf(nodes, world) {
  const lists = await Promise.all(nodes.map((node) => node.api.get('/node')));
  return nodes.filter((_, i) => lists[i].worlds.includes(world.name));
}
