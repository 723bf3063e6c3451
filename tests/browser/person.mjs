import fs from 'node:fs';
import path from 'node:path';
import { scratchFolder } from '../support/paths.mjs';
import { until } from '../support/wait.mjs';

/** Writes `{path: content}` into a new folder, and gives the paths of its top-level entries. */
export function onDisk(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
  return fs.readdirSync(folder).map((name) => path.join(folder, name));
}

/** Someone at a page. They act through the keyboard and the mouse; `window.footfall` is only read. */
export class Person {
  #errors = [];
  #expected = [];

  constructor(page) {
    this.page = page;
    const note = (message) => message.type() === 'error' && this.#errors.push(message.text());
    // Chromium reports each violation of the Content-Security-Policy as a console error.
    page.on('console', note);
    page.on('pageerror', (error) => this.#errors.push(error.stack ?? String(error)));
  }

  /** Allows errors that the test provokes, such as the browser's own note of a refused request. */
  expectErrors(pattern) {
    this.#expected.push(pattern);
  }

  complaints() {
    return this.#errors.filter((error) => !this.#expected.some((pattern) => pattern.test(error)));
  }

  async join(name) {
    await this.page.getByLabel('Your name').fill(name);
    await this.press('Join');
    await this.ready();
  }

  /** Waits until the link is live, movement is predicted and every model is drawn. */
  async ready() {
    await this.page.locator('[data-status=live]').waitFor();
    await this.waitFor(
      () => window.footfall.pilot.drawn?.predicted && window.footfall.scenery.loading.value === 0,
    );
  }

  press(name) {
    return this.page.getByRole('button', { name, exact: typeof name === 'string' }).click();
  }

  /** Picks an item from one of the dock's menus. */
  async choose(menu, item) {
    await this.press(menu);
    await this.page.getByRole('menu').getByText(item, { exact: true }).click();
  }

  sees(text) {
    return this.page.getByText(text).first().waitFor();
  }

  waitFor(probe, argument) {
    return until(() => this.page.evaluate(probe, argument), String(probe));
  }

  /** Where the server last said that they are. */
  position() {
    return this.page.evaluate(() => window.footfall.connection.session.you.position);
  }

  async waitTicks(ticks) {
    const start = await this.page.evaluate(() => window.footfall.connection.session.tick);
    await this.waitFor((end) => window.footfall.connection.session.tick >= end, start + ticks);
  }

  /** Holds a key until `done(position)` is true. */
  async hold(key, done) {
    await this.page.keyboard.down(key);
    await until(async () => done(await this.position()), `${done} while holding ${key}`);
    await this.page.keyboard.up(key);
  }

  /** Drags files or folders in from outside the browser, as from a file manager. */
  async drop(files, whileHovering = () => {}) {
    const devtools = await this.page.context().newCDPSession(this.page);
    const drag = { x: 380, y: 240, data: { items: [], files, dragOperationsMask: 1 } };
    for (const type of ['dragEnter', 'dragOver'])
      await devtools.send('Input.dispatchDragEvent', { type, ...drag });
    await whileHovering();
    await devtools.send('Input.dispatchDragEvent', { type: 'drop', ...drag });
  }

  /** Where the camera is, as `{position, yaw, pitch}`. */
  camera() {
    return this.page.evaluate(() => {
      const { position, yaw, pitch } = window.footfall.rig.shot;
      return { position: position.toArray(), yaw, pitch };
    });
  }

  /** The pixel, as `[x, y]`, at which a point of the world is drawn, once the camera has come to rest. */
  pixelOf(point) {
    return this.waitFor(async (place) => {
      const { sight, stage } = window.footfall;
      const project = () => sight.pixelOf(stage.camera.position.clone().fromArray(place));
      const before = project();
      await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
      return before.distanceTo(project()) < 0.02 && before.toArray();
    }, point);
  }

  async clickOn(point) {
    await this.page.mouse.click(...(await this.pixelOf(point)));
  }

  /** The colour, as red, green and blue, that is drawn where a point of the world lies. */
  colourAt(point) {
    return this.page.evaluate(async (place) => {
      await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
      const { stage } = window.footfall;
      const { x, y } = stage.camera.position.clone().fromArray(place).project(stage.camera);
      const gl = stage.renderer.getContext();
      const pixel = new Uint8Array(4);
      stage.draw();
      const [column, row] = [((x + 1) / 2) * gl.drawingBufferWidth, ((y + 1) / 2) * gl.drawingBufferHeight];
      gl.readPixels(column, row, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
      return [...pixel.subarray(0, 3)];
    }, point);
  }
}
