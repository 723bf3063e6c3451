import { cpus } from 'node:os';
import { parseArgs } from 'node:util';

/** Each flag is `[default, meaning]`, and the default's type is the flag's. Arrays are given with commas. */
export function readOptions(title, flags) {
  const entries = Object.entries(flags);
  const typeOf = (value) => ({ type: typeof value === 'boolean' ? 'boolean' : 'string' });
  const stop = (status, text) => {
    console.error(text);
    for (const [name, [value, meaning]] of entries)
      console.error(`  --${name.padEnd(12)} ${meaning} [${value}]`);
    process.exit(status);
  };
  let values;
  try {
    const options = Object.fromEntries(entries.map(([name, [value]]) => [name, typeOf(value)]));
    ({ values } = parseArgs({ options: { ...options, help: { type: 'boolean' } } }));
  } catch (error) {
    stop(2, error.message);
  }
  if (values.help) stop(0, title);
  const read = (name, otherwise, given = values[name]) => {
    if (given === undefined) return otherwise;
    if (Array.isArray(otherwise)) return given.split(',').filter(Boolean);
    if (typeof otherwise !== 'number') return given;
    return Number.isFinite(Number(given)) ? Number(given) : stop(2, `--${name} needs a number.`);
  };
  const options = Object.fromEntries(entries.map(([name, [value]]) => [name, read(name, value)]));
  console.log(`## ${title}\n\n${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}.`);
  return options;
}
