// A liver of 24 cm with its gallbladder, lying on y = 0 with its thin edge towards +Z.
import { blend, carve, egg, type Form, normalAt, rod, surfaceOf } from './clay';
import { type Colour, type Mesh, mix, type Vec3 } from './mesh';

const [FLESH, EDGE, LIGAMENT, BILE] = [0x84443f, 0xa05e52, 0xdbb7a0, 0x667a50];

/** Where the ligament parts the two lobes. */
const fromFissure = ([x, , z]: Vec3): number => Math.abs(x - 0.026 + 0.12 * z - 1.6 * z * z);

const mass = blend(
  0.03,
  egg([-0.052, 0.022, -0.008], [0.062, 0.056, 0.066]),
  egg([-0.05, 0.008, 0.03], [0.058, 0.022, 0.058]),
  egg([0.02, 0.016, -0.012], [0.062, 0.034, 0.052]),
  egg([0.078, 0.01, -0.03], [0.05, 0.015, 0.032]),
);
const lobes = carve(
  0.008,
  (point) => mass(point) + 0.0022 * Math.exp(-((fromFissure(point) / 0.005) ** 2)),
  rod([0.024, -0.01, 0.056, 0.004], [0.026, 0.03, 0.066, 0.009]),
  rod([-0.012, -0.01, -0.072, 0.012], [-0.008, 0.08, -0.066, 0.012]),
);
const gallbladder = rod([-0.006, 0.008, 0.04, 0.008], [-0.008, 0.011, 0.078, 0.0135]);
const whole: Form = carve(0.008, blend(0.003, lobes, gallbladder), ([, y]) => y);

function colourAt(point: Vec3): Colour {
  const [x, y, z] = point;
  const mottle =
    Math.sin(130 * x + 2 * Math.sin(90 * z)) * Math.sin(110 * z + 2 * Math.sin(120 * y + 70 * x));
  const flesh = mix(FLESH, EDGE, 0.6 - 11 * y + 0.12 * mottle);
  const banded = mix(flesh, LIGAMENT, 0.6 * Math.exp(-((fromFissure(point) / 0.0035) ** 2)));
  return mix(banded, BILE, 0.5 + (lobes(point) - gallbladder(point)) / 0.004);
}

export function liver(): Mesh {
  const { points, triangles } = surfaceOf(whole, [-0.131, -0.009, -0.1], [0.145, 0.1, 0.11], 0.004);
  const shading = points.map((point) => ({ normal: normalAt(whole, point), colour: colourAt(point) }));
  return triangles.map(([a, b, c]) => ({
    corners: [points[a], points[b], points[c]],
    colour: FLESH,
    smooth: [shading[a], shading[b], shading[c]],
  }));
}
