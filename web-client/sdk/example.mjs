import { Footfall } from 'footfall-sdk';

const world = new Footfall(process.argv[2]).world(); // an editor's link
const session = await world.join({ name: 'Walker' });
const [x, y, z] = session.you.position;
await world.addObject({ name: 'Wall', shape: { box: [4, 2, 0.2] }, position: [x, y + 1, z - 2] });
session.hold({ move: [0, -1] });
const contact = await new Promise((resolve) => session.on('contact', resolve));
console.log(`${contact.name} walked into ${contact.object_name}`);
session.close();
