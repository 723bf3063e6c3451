// Load for the peer, which prints the same lines as `footfall bots`. Every client is sent the same state, so
// one real Colyseus client decodes it for all, and the others only count bytes.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from '@colyseus/sdk';
import WebSocket from 'ws';
import { every, Wanderer } from './scene.mjs';

const [url, ...numbers] = process.argv.slice(2);
const [count, area, warmup] = numbers.map(Number);
const [JOIN_ROOM, ROOM_STATE_PATCH, ROOM_DATA_BYTES] = [10, 15, 17];
const bots = [];
const tally = { bytes: 0, states: 0, inputs: 0, distance: 0 };

async function join(number) {
  const wanderer = new Wanderer(number, area);
  const body = JSON.stringify({ name: `Bot ${number}`, position: wanderer.start });
  const headers = { 'content-type': 'application/json' };
  const seat = await (await fetch(`${url}/matchmake/join/plaza`, { method: 'POST', headers, body })).json();
  const socket = new WebSocket(
    `${url.replace('http', 'ws')}/${seat.processId}/${seat.roomId}?sessionId=${seat.sessionId}`,
  );
  await once(socket, 'message');
  socket.send(Buffer.from([JOIN_ROOM]));
  socket.on('message', (bytes) => {
    tally.bytes += bytes.length + (bytes.length < 126 ? 2 : 4);
    if (bytes[0] === ROOM_STATE_PATCH) tally.states++;
  });
  bots.push({
    id: seat.sessionId,
    wanderer,
    seq: 0,
    socket,
    send: (input) => socket.send(Buffer.concat([Buffer.from([ROOM_DATA_BYTES, 0]), input])),
  });
}

function act(bot) {
  const avatar = room.state.avatars?.get(bot.id);
  if (!avatar) return;
  if (bot.tick !== room.state.tick) {
    const moved = bot.tick ? Math.hypot(avatar.x - bot.x, avatar.z - bot.z) : 0;
    tally.distance += moved;
    Object.assign(bot, {
      speed: (60 * moved) / (room.state.tick - (bot.tick ?? 0)),
      tick: room.state.tick,
      x: avatar.x,
      z: avatar.z,
    });
  }
  const { move, yaw } = bot.wanderer.steer(avatar.x, avatar.z, bot.speed);
  const input = Buffer.alloc(12);
  input.writeUInt32LE(++bot.seq, 0);
  input.writeInt16LE(Math.round(move[0] * 32767), 4);
  input.writeInt16LE(Math.round(move[1] * 32767), 6);
  input.writeUInt16LE(Math.round((yaw / (2 * Math.PI)) * 65536) & 0xffff, 8);
  bot.send(input);
  tally.inputs++;
}

const first = new Wanderer(1, area);
const room = await new Client(url).create('plaza', { name: 'Bot 1', position: first.start });
bots.push({ id: room.sessionId, wanderer: first, seq: 0, send: (input) => room.sendBytes(0, input) });
for (let next = 2; next <= count; next += 25) {
  await Promise.all(Array.from({ length: Math.min(25, count + 1 - next) }, (_, index) => join(next + index)));
}
let slice = 0;
every(5, () => {
  for (let index = slice++ % 10; index < bots.length; index += 10) act(bots[index]);
});

await sleep(1000 * warmup);
Object.assign(tally, { bytes: 0, states: 0, inputs: 0, distance: 0 });
const [firstTick, began] = [room.state.tick, performance.now()];
console.log(`measuring with ${bots.length} bots`);
await once(process, 'SIGTERM');
const elapsed = (performance.now() - began) / 1000;
console.log(`bots joined: ${room.state.avatars.size}
bots dropped: ${bots.filter(({ socket }) => socket && socket.readyState !== WebSocket.OPEN).length}
server ticks a second: ${(room.state.tick - firstTick) / elapsed}
states a second, each: ${tally.states / (count - 1) / elapsed}
inputs a second, each: ${tally.inputs / count / elapsed}
bytes received a second, each: ${tally.bytes / (count - 1) / elapsed}
mean speed, m/s: ${tally.distance / count / elapsed}`);
process.exit(0);
