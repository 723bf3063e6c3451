/** Reads a table of a detector's sound, as a spreadsheet saves or copies it. */
import type { Metal, SoundMeasurement } from '../../sdk';

const COLUMNS = ['kind', 'distance', 'height', 'volume', 'pitch'] as const;
type Column = (typeof COLUMNS)[number];

/** What a heading may say after its name, as multiples of the API's units. */
const LENGTHS = { '': 1, m: 1, cm: 0.01, mm: 0.001, in: 0.0254 };
const UNITS: Record<Column, Record<string, number>> = {
  kind: { '': 1 },
  distance: LENGTHS,
  height: LENGTHS,
  volume: { '': 1, '01': 1, '%': 0.01 },
  pitch: { '': 1, hz: 1, khz: 1000 },
};
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/;

/** UTF-16 says so by its first bytes; in any other encoding, all that is read is ASCII. */
export function textOf(bytes: Uint8Array): string {
  const encoding = { '255,254': 'utf-16le', '254,255': 'utf-16be' }[bytes.subarray(0, 2).join()];
  return new TextDecoder(encoding).decode(bytes);
}

function cellsOf(line: string, separator: string): string[] {
  const cell = new RegExp(`(?:^|${separator}) *("(?:[^"]|"")*"|[^${separator}]*)`, 'g');
  return [...` ${line}`.matchAll(cell)].map(([, text]) => text.replaceAll('"', '').trim().toLowerCase());
}

function columnIn(headings: string[], name: Column): { at: number; unit: number } {
  const [at, twin] = headings.flatMap((heading, place) => (heading.startsWith(name) ? [place] : []));
  if (at === undefined || twin !== undefined)
    throw new Error(`The headings must have one column named ${name}.`);
  const unit = UNITS[name][headings[at].slice(name.length).replace(/[^\p{L}\d%]/gu, '')];
  if (typeof unit === 'number') return { at, unit };
  const known = Object.keys(UNITS[name]).filter((each) => /^\D/.test(each));
  throw new Error(`The unit of “${headings[at]}” is not known. Use ${[...known, 'none'].join(', ')}.`);
}

function numberOf(text: string, name: Column, unit: number, line: number): number {
  // Read with a decimal mark, 1,200 or 1.200 hertz would be far too low to hear.
  if (name === 'pitch' && unit === 1 && /^[1-9]\d?[.,]\d{3}$/.test(text))
    throw new Error(`Line ${line}: write the pitch “${text}” with no thousands separator.`);
  const plain = text.replace(',', '.');
  if (!NUMBER.test(plain)) throw new Error(`Line ${line}: the ${name} “${text}” is not a number.`);
  return unit * Number(plain);
}

export function readMeasurements(text: string): SoundMeasurement[] {
  const lines = text.split(/\r\n?|\n/);
  const first = lines.findIndex((line) => /kind/i.test(line) && /pitch/i.test(line));
  if (first < 0) throw new Error(`The table needs a line of headings: ${COLUMNS.join(', ')}.`);
  const separator = ['\t', ';'].find((each) => lines[first].includes(each)) ?? ',';
  const headings = cellsOf(lines[first], separator);
  const columns = COLUMNS.map((name) => ({ name, ...columnIn(headings, name) }));
  const rows = lines.flatMap((line, index) => {
    const cells = cellsOf(line, separator);
    if (index <= first || cells.every((cell) => !cell)) return [];
    if (cells.slice(headings.length).some(Boolean))
      throw new Error(
        `Line ${index + 1} has more cells than there are headings. Write decimals with a point.`,
      );
    const named = cells[columns[0].at] ?? '';
    const kind = named.match(/^(high|low|clutter)(.metal)?$/)?.[1] as Metal | undefined;
    if (!kind) throw new Error(`Line ${index + 1}: the kind “${named}” must be high, low or clutter.`);
    const [distance, height, volume, pitch] = columns
      .slice(1)
      .map(({ name, at, unit }) => numberOf(cells[at] ?? '', name, unit, index + 1));
    return [{ kind, distance, height, volume, pitch }];
  });
  if (rows.length === 0) throw new Error('The table has headings, but no measurements.');
  return rows;
}
