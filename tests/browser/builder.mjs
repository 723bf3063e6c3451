// What the tests of building do at a page, beyond what any person does.

/** Wide enough for the Build card, the scene and the panel side by side. */
export const DESK = {
  viewport: { width: 960, height: 600 },
  preferences: { quality: 'low', 'first-person': true },
};
export const ONLOOKER = { viewport: { width: 480, height: 360 }, preferences: DESK.preferences };

export const isRed = ([red, green, blue]) => red > 1.8 * Math.max(green, blue);

/** Where a point of the world is on the page. */
export function pixelOf(person, point) {
  return person.page.evaluate(async (place) => {
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    const { sight, pilot } = window.footfall;
    return sight.pixelOf(pilot.position.clone().fromArray(place)).toArray();
  }, point);
}

/** Where an object is drawn, which is not always where it is stored. */
export function drawnAt(person, id) {
  return person.page.evaluate((key) => window.footfall.scenery.views.get(key)?.placement, id);
}

export async function type(person, label, text, { enter = true } = {}) {
  await person.page.getByLabel(label, { exact: true }).fill(text);
  if (enter) await person.page.keyboard.press('Enter');
}

export function pick(person, option) {
  return person.page.getByRole('radio', { name: option, exact: true }).click();
}

export async function writeCode(person, label, text) {
  await person.page.getByLabel(label).click();
  await person.page.keyboard.press('Control+a');
  await person.page.keyboard.insertText(text);
  await person.page.keyboard.press('Control+Enter');
}

export async function inspect(person, name) {
  await person.press('Objects');
  await person.page.getByRole('list', { name: 'Outline' }).getByText(name, { exact: true }).click();
}
