import { once } from 'node:events';
import net from 'node:net';

/** Writes `text` to a fresh connection, ends our side, and gives every answer as `{status, head, body}`. */
export async function exchangeRaw(port, text) {
  const socket = net.connect(port, '127.0.0.1');
  const pieces = [];
  socket.on('data', (piece) => pieces.push(piece));
  socket.end(text);
  await once(socket, 'close');

  const answers = [];
  for (let rest = Buffer.concat(pieces); rest.length > 0; ) {
    const start = rest.indexOf('\r\n\r\n') + 4;
    const head = rest.toString('latin1', 0, start);
    const end = start + Number(head.match(/^content-length: (\d+)/im)?.[1] ?? 0);
    answers.push({ status: Number(head.split(' ')[1]), head, body: rest.toString('utf8', start, end) });
    rest = rest.subarray(end);
  }
  return answers;
}
