// The script host: one process for each world that has scripts. Requests come on standard input.
import net from 'node:net';
import { World } from './world';

let queue = Promise.resolve();

/** Tasks run one at a time. One that fails ends the process, and the server starts another. */
function enqueue(task: () => Promise<void>): void {
  queue = queue.then(task);
}

const world = new World(enqueue);
let unfinished = '';

new net.Socket({ fd: 0, readable: true, writable: false })
  .setEncoding('utf8')
  .on('data', (text: string) => {
    const lines = (unfinished + text).split('\n');
    unfinished = lines.pop() ?? '';
    for (const line of lines) enqueue(() => world.handle(JSON.parse(line)));
  })
  .on('close', () => process.exit());
