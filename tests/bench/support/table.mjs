export function printTable(title, rows, note) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const lines = [columns, ...rows.map((row) => columns.map((column) => String(row[column] ?? '–')))];
  const widths = columns.map((_, index) => Math.max(3, ...lines.map((cells) => cells[index].length)));
  lines.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  console.log(`\n### ${title}\n`);
  for (const cells of lines)
    console.log(`| ${cells.map((cell, index) => cell.padEnd(widths[index])).join(' | ')} |`);
  if (note) console.log(`\n${note}`);
}

/** Progress goes to standard error, so that standard output is Markdown alone. */
export const say = (text) => console.error(text);

const finite = (format) => (value, digits) => (Number.isFinite(value) ? format(value, digits) : undefined);
export const fixed = finite((value, digits = 0) =>
  value.toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);
export const percent = finite((share, digits = 1) => `${fixed(100 * share, digits)}%`);
export const mebibytes = finite((bytes) => fixed(bytes / 2 ** 20, 1));
export const verdict = (met) => (met ? 'met' : 'MISSED');

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;
export function quantile(values, share) {
  return Float64Array.from(values).sort()[Math.min(values.length - 1, Math.floor(share * values.length))];
}
