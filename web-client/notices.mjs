// Prints the licences of the npm packages that end up in the page and the script host.
import fs from 'node:fs';

const read = (file) => fs.readFileSync(new URL(file, import.meta.url), 'utf8');
const { packages } = JSON.parse(read('package-lock.json'));

console.log("Footfall's page and script host hold parts of these packages.");
for (const [folder, { version, license, dev }] of Object.entries(packages)) {
  const isShipped = folder && (!dev || folder.includes('quickjs'));
  if (!isShipped || !fs.existsSync(new URL(folder, import.meta.url))) continue;
  console.log(`\n== ${folder.split('node_modules/').at(-1)} ${version} (${license})\n`);
  const names = fs.readdirSync(new URL(folder, import.meta.url));
  for (const name of names.filter((each) => /^licen[cs]e/i.test(each)))
    console.log(read(`${folder}/${name}`).trim());
}
