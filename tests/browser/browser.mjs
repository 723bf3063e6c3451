import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, afterEach, before, describe } from 'node:test';
import { chromium } from 'playwright-core';
import { startServer } from '../support/server.mjs';
import { PATIENCE_MS } from '../support/wait.mjs';
import { Person } from './person.mjs';

/** Small, since every pixel is drawn in software. */
const VIEWPORT = { width: 760, height: 480 };

function findChromium() {
  const folders = process.env.PATH.split(path.delimiter);
  const places = ['chromium', 'chromium-browser'].flatMap((name) =>
    folders.map((folder) => path.join(folder, name)),
  );
  const found = process.env.CHROMIUM ?? places.find((place) => fs.existsSync(place));
  assert.ok(found, 'Chromium is not on PATH: install it, or set CHROMIUM to its path.');
  return found;
}

export class Browser {
  people = [];

  static async launch() {
    const args = [
      '--disable-background-networking',
      '--disable-component-update',
      '--enable-unsafe-swiftshader',
    ];
    // Without a UTF-8 locale, Chromium cannot open a file with an accent in its name.
    const env = { ...process.env, LC_ALL: 'C.UTF-8' };
    return Object.assign(new Browser(), {
      chromium: await chromium.launch({ executablePath: findChromium(), args, env }),
    });
  }

  /** A page in a context of its own. `preferences` are those that the client keeps in local storage. */
  async open(url, { viewport = VIEWPORT, preferences = { quality: 'low' }, script, device } = {}) {
    const { origin, pathname } = new URL(url);
    const localStorage = Object.entries(preferences).map(([key, value]) => ({
      name: `footfall:${pathname}:${key}`,
      value: JSON.stringify(value),
    }));
    const context = await this.chromium.newContext({
      viewport,
      ...device,
      storageState: { cookies: [], origins: [{ origin, localStorage }] },
    });
    context.setDefaultTimeout(PATIENCE_MS);
    if (script) await context.addInitScript(script);
    const person = new Person(await context.newPage());
    this.people.push(person);
    await person.page.goto(url);
    return person;
  }

  /** Opens a world's link and joins it. `base` is the page's address, if it is not the server's. */
  async join(world, name, { base = `${world.url}/`, ...options } = {}) {
    const person = await this.open(`${base}#world=${world.name}&token=${world.token}`, options);
    await person.join(name);
    return person;
  }

  /** Closes every page, and fails if one logged an error or broke the Content-Security-Policy. */
  async closePages() {
    const people = this.people.splice(0);
    const complaints = people.flatMap((person) => person.complaints());
    for (const { page } of people) await page.context().close();
    assert.deepEqual(complaints, []);
  }
}

/** A suite with one server and one Chromium, which `body` finds as `rig.server` and `rig.browser`. */
export function describeInBrowser(title, body, serverOptions = {}) {
  describe(title, () => {
    const rig = {};
    before(async () => {
      [rig.server, rig.browser] = await Promise.all([startServer(serverOptions), Browser.launch()]);
    });
    afterEach(() => rig.browser.closePages());
    after(async () => {
      await rig.browser?.chromium.close();
      await rig.server?.stop();
    });
    body(rig);
  });
}
