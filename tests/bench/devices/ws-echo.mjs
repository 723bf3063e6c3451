// An echo on Node's `ws`.
import { WebSocketServer } from 'ws';

const server = new WebSocketServer({ host: '127.0.0.1', port: 0 }, () =>
  console.log(`listening on http://127.0.0.1:${server.address().port}`),
);
server.on('connection', (socket) => socket.on('message', (bytes, binary) => socket.send(bytes, { binary })));
