// Small line charts side by side, as one SVG.

const [WIDTH, HEIGHT, LEFT, TOP, BOTTOM] = [310, 290, 48, 62, 46];
const COLOURS = ['#c2571a', '#2a6fb0', '#1c7c45'];
const DASHES = ['2 3', '7 3', 'none'];

function stepFor(span) {
  const power = 10 ** Math.floor(Math.log10(span / 6));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => span / step <= 7);
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step);
  return Array.from(
    { length: Math.floor(high / step + 1e-9) - first + 1 },
    (_, i) => +((first + i) * step).toFixed(6),
  );
}

const text = (x, y, words, more = '') => `<text x="${x}" y="${y}" ${more}>${words}</text>`;
const stroke = (i) => `fill="none" stroke="${COLOURS[i]}" stroke-width="2" stroke-dasharray="${DASHES[i]}"`;

/** `lines` hold percentages for each of `xs`, and `band` is the target either side of 0. */
function panel({ title, across, xs, xStep, lines, band }, index) {
  const [least, most] = [Math.min(-band, ...lines.flat()), Math.max(band, ...lines.flat())];
  const step = stepFor(most - least);
  const [low, high] = [Math.floor(least / step - 0.1) * step, Math.ceil(most / step + 0.1) * step];
  const x = (value) => +(LEFT + ((WIDTH - LEFT - 14) * value) / xs.at(-1)).toFixed(1);
  const y = (value) => +(TOP + ((HEIGHT - TOP - BOTTOM) * (high - value)) / (high - low)).toFixed(1);
  return [
    `<g transform="translate(${index * WIDTH})">`,
    text(LEFT, TOP - 10, title, 'font-weight="bold"'),
    `<path d="M${x(0)} ${y(band)}H${x(xs.at(-1))}V${y(-band)}H${x(0)}" fill="#e3f2e8"/>`,
    ...multiples(step, low - 1e-9, high).flatMap((value) => [
      `<path d="M${x(0)} ${y(value)}H${x(xs.at(-1))}" stroke="#0002"/>`,
      text(LEFT - 6, y(value) + 4, `${value > 0 ? '+' : ''}${value}%`.replace('-', '−'), 'text-anchor="end"'),
    ]),
    ...multiples(xStep, 0, xs.at(-1)).map((value) =>
      text(x(value), HEIGHT - BOTTOM + 16, value, 'text-anchor="middle"'),
    ),
    text(x(xs.at(-1) / 2), HEIGHT - 10, across, 'text-anchor="middle"'),
    ...lines.map(
      (line, i) =>
        `<polyline points="${line.map((value, k) => `${x(xs[k])},${y(value)}`).join(' ')}" ${stroke(i)}/>`,
    ),
    '</g>',
  ];
}

export function plot(title, names, panels) {
  const width = WIDTH * panels.length;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${HEIGHT}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<title>${title}</title><rect width="${width}" height="${HEIGHT}" fill="#fff"/>`,
    text(LEFT, 22, title, 'font-size="14" font-weight="bold"'),
    ...names.map(
      (name, i) => `<path d="M${330 + 160 * i} 18h28" ${stroke(i)}/>${text(364 + 160 * i, 22, name)}`,
    ),
    `<rect x="780" y="11" width="28" height="14" fill="#e3f2e8"/>${text(814, 22, 'Target')}`,
    ...panels.flatMap(panel),
    '</svg>\n',
  ].join('\n');
}
