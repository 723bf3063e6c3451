/** Where things are drawn on a trainee's bench, worked out apart from the page's own code. */
import { until } from '../support/wait.mjs';

export const screenOf = ({ page }) => page.getByRole('dialog');
const canvasOf = (person) => screenOf(person).locator('.work canvas');

/** For a rectangle of `extent` metres, fitted to the canvas: from metres right of and above its middle. */
async function fitted(person, [across, high]) {
  const { x, y, width, height } = await canvasOf(person).boundingBox();
  const margin = 0.1 * Math.min(width, height);
  const scale = Math.min((width - margin) / across, (height - margin) / high);
  return (right, up) => [x + width / 2 + scale * right, y + height / 2 - scale * up];
}

export async function pixelsOnSheet(person, { path, width }) {
  const ranges = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...path.map((at) => at[axis]))));
  const [x, y] = ranges.map(([low, high]) => (low + high) / 2);
  const pixelOf = await fitted(
    person,
    ranges.map(([low, high]) => high - low + 2 * width),
  );
  return (point) => pixelOf(point[0] - x, point[1] - y);
}

/** For a square lane at the origin. */
export async function pixelsInLane(person, { size }) {
  const pixelOf = await fitted(person, size);
  return (x, z) => pixelOf(x, -z);
}

/** The pixel of a peg's foot. The camera is straight in front of the board. */
export async function pixelsOnBoard(person, { board: { camera, piece } }) {
  const { x, y, width, height } = await canvasOf(person).boundingBox();
  const slope = Math.tan((camera.fov * Math.PI) / 360) * Math.max((1.5 * height) / width, 1);
  const tilt = Math.atan2(camera.position[1] - camera.target[1], camera.position[2] - camera.target[2]);
  return (foot) => {
    const [right, above, towards] = foot.map((value, axis) => value - camera.position[axis]);
    const rise = above + piece.height / 2;
    const scale = height / 2 / slope / (-rise * Math.sin(tilt) - towards * Math.cos(tilt));
    const up = rise * Math.cos(tilt) - towards * Math.sin(tilt);
    return [x + width / 2 + scale * right, y + height / 2 - scale * up];
  };
}

/** How many pixels of a canvas are near a colour. */
export function countColour(canvas, colour) {
  return canvas.evaluate((element, wanted) => {
    const { data } = element.getContext('2d').getImageData(0, 0, element.width, element.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4)
      if (wanted.every((value, channel) => Math.abs(data[at + channel] - value) < 12)) count++;
    return count;
  }, colour);
}

/** Keeps the trainee's latest `progress`, which `live` reads. */
export function listen({ page }) {
  return page.evaluate(() =>
    window.footfall.connection.on('message', ({ type, attempts, attempt }) => {
      if (type === 'progress') [window.live] = attempts;
      if (attempt?.state === 'done') window.live = { ...window.live, state: 'done' };
    }),
  );
}

export function live({ page }, test) {
  return until(async () => {
    const progress = await page.evaluate(() => window.live);
    return progress && test(progress) && progress;
  }, String(test));
}

/** In steps of the corridor's width, each of which the server has before the next is taken. */
export async function traceLine(person, exercise, from, to, { press } = {}) {
  const { mouse } = person.page;
  const pixelOf = await pixelsOnSheet(person, exercise);
  const steps = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / exercise.width);
  if (press) await mouse.click(...pixelOf(from));
  for (let step = 0; step <= steps; step++) {
    const [x, y] = [0, 1].map((axis) => from[axis] + ((to[axis] - from[axis]) * step) / steps);
    const isThere = ({ position }) => Math.hypot(position[0] - x, position[1] - y) < 0.003;
    await mouse.move(...pixelOf([x, y]));
    await live(person, ({ state, tools }) => state === 'done' || tools.some(isThere));
  }
}

/** With the mouse and the left grasper. */
export async function carryRing(person, exercise, ring) {
  const { mouse, keyboard } = person.page;
  const { pegs, starts } = exercise.board;
  const pixelOf = await pixelsOnBoard(person, exercise);
  const tipIs = (test) => live(person, ({ tools: [tool] }) => test(tool.position));
  const goOver = async (foot) => {
    await mouse.move(...pixelOf(foot));
    await tipIs(([x, , z]) => Math.hypot(x - foot[0], z - foot[2]) < 0.001);
  };
  const raiseTo = async (height) => {
    await person.page.getByLabel('Height of the tip').fill(`${exercise.origin[1] + height}`);
    await tipIs(([, y]) => Math.abs(y - exercise.origin[1] - height) < 0.002);
  };
  await goOver([starts[ring][0], exercise.origin[1], starts[ring][2]]);
  await raiseTo(0.005);
  await mouse.down();
  await mouse.up();
  await live(person, ({ pieces }) => pieces[ring].held);
  await raiseTo(0.04);
  await goOver(pegs.filter(({ goal }) => goal)[ring].position);
  await keyboard.down('s');
  await tipIs(([, y]) => y - exercise.origin[1] < 0.02);
  await keyboard.up('s');
  await keyboard.press('Space');
}
