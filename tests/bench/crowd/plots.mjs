// The docs' figures, as SVG on a white card so that they read on light and dark pages.
const [WIDTH, HEIGHT] = [640, 400];
const BOX = { left: 62, right: 620, top: 44, bottom: 348 };
export const [INK, OURS, OTHER, FAINT] = ['#1f2933', '#0b6bcb', '#d9620a', '#9aa5b1'];

const round = (value) => Number(value.toFixed(1));
const text = (x, y, words, more = '') => `<text x="${round(x)}" y="${round(y)}" ${more}>${words}</text>`;
const path = (points, more) =>
  `<polyline points="${points.map((point) => point.map(round)).join(' ')}" fill="none" ${more}/>`;
const disc = ([x, y], radius, more) => `<circle cx="${round(x)}" cy="${round(y)}" r="${radius}" ${more}/>`;

const card = (title, height, parts) =>
  [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" role="img"`,
    `font-family="system-ui, sans-serif" font-size="13" fill="${INK}"><title>${title}</title>`,
    `<rect width="${WIDTH}" height="${height}" rx="8" fill="#fff"/>`,
    text(20, 26, title, 'font-size="15" font-weight="600"'),
    ...parts,
    '</svg>\n',
  ].join('\n');

const MARKS = {
  line: (points, colour) => [path(points, `stroke="${colour}" stroke-width="2"`)],
  dashes: (points, colour) => [path(points, `stroke="${colour}" stroke-width="1.5" stroke-dasharray="5 4"`)],
  dots: (points, colour) => points.map((point) => disc(point, 4, `fill="${colour}"`)),
  rings: (points, colour) =>
    points.map((point) => disc(point, 5.5, `fill="none" stroke="${colour}" stroke-width="1.5"`)),
};

/** Axes are `{label, max, step}`; series are `{name, mark, colour, points: [[x, y, tolerance?]]}`. */
export function chart({ title, x, y, series, legendAt }) {
  const at = ([a, b]) => [
    BOX.left + (a / x.max) * (BOX.right - BOX.left),
    BOX.bottom - (b / y.max) * (BOX.bottom - BOX.top),
  ];
  const ticks = ({ max, step }) =>
    Array.from({ length: Math.floor(max / step + 1e-9) + 1 }, (_, i) => i * step);
  const rule = (from, to, more) => path([at(from), at(to)], more);
  const grid = 'stroke="#e4e7eb"';
  const middle = 'text-anchor="middle"';
  const key = ({ name, mark, colour }, row) => {
    const [left, top] = [at(legendAt)[0], at(legendAt)[1] + 20 * row];
    const ends = mark === 'line' || mark === 'dashes' ? [0, 24] : [12];
    return [
      ...MARKS[mark](
        ends.map((by) => [left + by, top]),
        colour,
      ),
      text(left + 32, top + 4.5, name),
    ];
  };
  const draw = ({ mark, colour, points }) => [
    ...points
      .filter((point) => point[2])
      .map(([a, b, by]) =>
        rule([a, b - by], [a, b + by], `stroke="${colour}" stroke-opacity=".2" stroke-width="7"`),
      ),
    ...MARKS[mark](points.map(at), colour),
  ];
  return card(title, HEIGHT, [
    ...ticks(x).map(
      (a) => rule([a, 0], [a, y.max], grid) + text(at([a, 0])[0], BOX.bottom + 18, round(a), middle),
    ),
    ...ticks(y).map(
      (b) =>
        rule([0, b], [x.max, b], grid) + text(BOX.left - 8, at([0, b])[1] + 4, round(b), 'text-anchor="end"'),
    ),
    text((BOX.left + BOX.right) / 2, HEIGHT - 12, x.label, middle),
    text(-(BOX.top + BOX.bottom) / 2, 22, y.label, `${middle} transform="rotate(-90)"`),
    ...series.flatMap(draw),
    ...series.flatMap(key),
  ]);
}

/** From above: everyone in a corridor 20 m by 4 m at one frame, with their last second as a tail. */
export function snapshot(title, tracks, frame) {
  const scale = 30;
  const at = (x, z) => [WIDTH / 2 + x * scale, 106 + z * scale];
  const people = tracks.flatMap(({ crowd, start, x, z }) => {
    const now = frame - start;
    if (!(now >= 10 && Math.abs(x[now]) < 9.8 && Math.abs(x[now - 10]) < 10)) return [];
    const colour = crowd ? OTHER : OURS;
    const tail = [10, 7, 4, 0].map((ago) => at(x[now - ago], z[now - ago]));
    return [
      path(tail, `stroke="${colour}" stroke-opacity=".35" stroke-width="2"`),
      disc(tail.at(-1), 0.2 * scale, `fill="${colour}"`),
    ];
  });
  const walls = [-2.05, 2.05].map((z) => path([at(-10, z), at(10, z)], `stroke="${INK}" stroke-width="3"`));
  return card(title, 186, [...walls, ...people]);
}
