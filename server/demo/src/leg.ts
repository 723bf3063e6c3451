// A right leg as a patient: standing on y = 0 and facing +Z, with five bones, three muscles and an artery.
import { blend, carve, egg, type Form, rod } from './clay';
import type { Colour, Vec3 } from './mesh';
import type { PatientPlan, Tissue } from './patient';

const HIP: Vec3 = [0, 0.86, 0];
const KNEE: Vec3 = [0, 0.475, 0.004];
const ANKLE: Vec3 = [0, 0.078, -0.01];
const BALL_OF_FOOT: Vec3 = [0, 0.024, 0.122];
export const LEG_HEIGHT = 0.97;

/** From the great toe outwards: its place across the foot, where it begins and ends, and its radius. */
const TOES = [
  [0.026, 0.128, 0.178, 0.0145],
  [0.002, 0.128, 0.178, 0.0095],
  [-0.016, 0.122, 0.168, 0.009],
  [-0.032, 0.114, 0.156, 0.0085],
  [-0.046, 0.104, 0.14, 0.008],
];

const foot = blend(
  0.022,
  rod([0, 0.032, -0.034, 0.029]),
  rod([0.004, 0.06, 0, 0.029], [0.016, 0.023, 0.116, 0.02]),
  rod([-0.01, 0.03, 0, 0.023], [-0.028, 0.019, 0.102, 0.016]),
);
const limb = blend(
  0.03,
  egg([0.004, 0.92, -0.016], [0.094, 0.11, 0.102]),
  rod([0, 0.82, 0.004, 0.08], [0, 0.68, 0.01, 0.072], [0, 0.5, 0.005, 0.048]),
  egg([0.018, 0.565, 0.022], [0.033, 0.055, 0.034]),
  rod([0, 0.44, 0, 0.044], [0, 0.3, -0.006, 0.04], [0, 0.13, -0.012, 0.028], [0, 0.08, -0.012, 0.028]),
  egg([0.003, 0.335, -0.028], [0.05, 0.1, 0.048]),
  foot,
);
const skin = carve(
  0.012,
  blend(
    0.007,
    blend(
      0.014,
      limb,
      egg([0, 0.487, 0.046], [0.022, 0.026, 0.018]),
      rod([0.025, 0.082, -0.006, 0.013], [-0.026, 0.072, -0.016, 0.013]),
    ),
    ...TOES.map(([x, from, to, radius]) => rod([0.9 * x, 0.02, from, radius], [x, radius, to, radius])),
  ),
  ([, y]) => Math.min(y, LEG_HEIGHT - y),
);

const pelvis = carve(
  0.006,
  blend(
    0.02,
    rod([0.012, 0.872, 0, 0.034]),
    egg([0.012, 0.935, -0.012], [0.011, 0.05, 0.062]),
    rod(
      [0.025, 0.86, 0.012, 0.011],
      [0.052, 0.845, 0.036, 0.01],
      [0.05, 0.815, 0, 0.008],
      [0.034, 0.815, -0.036, 0.012],
      [0.018, 0.87, -0.02, 0.012],
    ),
  ),
  rod([...HIP, 0.025], [-0.04, 0.83, 0, 0.028]),
  ([, y]) => LEG_HEIGHT - 0.012 - y,
);
const femur = blend(
  0.012,
  rod([...HIP, 0.0215]),
  rod([...HIP, 0.012], [-0.04, 0.822, -0.002, 0.016]),
  egg([-0.05, 0.835, -0.006], [0.013, 0.024, 0.016]),
  rod(
    [-0.04, 0.81, -0.002, 0.017],
    [-0.024, 0.68, 0.01, 0.0135],
    [-0.008, 0.56, 0.008, 0.015],
    [0, 0.5, 0.006, 0.021],
  ),
  ...[-0.018, 0.018].map((x) => egg([x, KNEE[1], 0], [0.016, 0.022, 0.028])),
);
const tibia = blend(
  0.01,
  carve(
    0.006,
    blend(
      0.03,
      egg([0, 0.44, 0.001], [0.031, 0.02, 0.024]),
      rod(
        [0, 0.42, 0.008, 0.016],
        [0.003, 0.3, 0.008, 0.012],
        [0.003, 0.17, -0.004, 0.0105],
        [0.003, 0.105, -0.009, 0.015],
      ),
    ),
    ([, y]) => 0.45 - y,
  ),
  rod([0.015, 0.1, -0.007, 0.008], [0.024, 0.08, -0.006, 0.007]),
  rod(
    [-0.029, 0.42, -0.014, 0.009],
    [-0.028, 0.38, -0.015, 0.0055],
    [-0.018, 0.12, -0.017, 0.0055],
    [-0.025, 0.072, -0.016, 0.008],
  ),
);
const kneecap = egg([0, 0.487, 0.044], [0.018, 0.02, 0.009]);
const footBones = blend(
  0.006,
  egg([0, 0.068, -0.004], [0.015, 0.016, 0.024]),
  rod([0, 0.028, -0.038, 0.017], [-0.006, 0.036, 0.006, 0.013]),
  egg([-0.002, 0.046, 0.036], [0.023, 0.013, 0.019]),
  ...TOES.map(([x, end, , radius]) =>
    rod([0.5 * x, 0.044 + 0.25 * x, 0.046, 0.006], [0.85 * x, 0.021, end - 0.011, 0.003 + 0.35 * radius]),
  ),
);
const toeBones = blend(
  0.002,
  ...TOES.map(([x, from, to, radius]) =>
    rod([0.9 * x, 0.019, from + 0.005, 0.002 + 0.35 * radius], [x, radius, to, 0.0015 + 0.3 * radius]),
  ),
);

/** Under the fat, and clear of the bones. */
function muscle(name: string, colour: Colour, ...heads: Form[]): Tissue {
  const around = [femur, tibia, pelvis].map(
    (bone): Form =>
      (point) =>
        bone(point) - 0.003,
  );
  const form = carve(0.004, blend(0.004, ...heads), (point) => -skin(point) - 0.005, ...around);
  return { name, colour, form, spacing: 0.0075 };
}

const bone = (
  name: string,
  parent: string | null,
  joint: Vec3,
  form: Form,
  spacing: number,
): PatientPlan['bones'][0] => ({ name, parent, joint, form, spacing });

export const leg: PatientPlan = {
  min: [-0.111, -0.011, -0.14],
  max: [0.12, LEG_HEIGHT + 0.02, 0.21],
  skin: { name: 'skin', form: skin, spacing: 0.0075 },
  organs: [
    muscle(
      'quadriceps',
      0xb5423a,
      rod(
        [-0.004, 0.84, 0.052, 0.009],
        [0, 0.7, 0.056, 0.023],
        [0, 0.6, 0.048, 0.016],
        [0, 0.52, 0.042, 0.008],
      ),
      rod([-0.052, 0.79, 0.02, 0.01], [-0.044, 0.68, 0.026, 0.025], [-0.024, 0.545, 0.028, 0.014]),
      rod([0.022, 0.77, 0.026, 0.01], [0.03, 0.64, 0.028, 0.023], [0.024, 0.555, 0.026, 0.021]),
    ),
    muscle(
      'hamstrings',
      0xa03a3c,
      rod([0.006, 0.81, -0.05, 0.011], [-0.022, 0.68, -0.036, 0.025], [-0.026, 0.51, -0.024, 0.008]),
      rod([0.028, 0.79, -0.044, 0.011], [0.026, 0.67, -0.032, 0.026], [0.026, 0.51, -0.024, 0.008]),
    ),
    muscle(
      'calf',
      0xb04a3c,
      ...[-0.018, 0.02].map((x) =>
        rod([x, 0.43, -0.034, 0.009], [x, 0.345, -0.042, 0.026], [0.3 * x, 0.235, -0.03, 0.014]),
      ),
      rod([0, 0.25, -0.03, 0.016], [0, 0.14, -0.03, 0.007], [0, 0.06, -0.04, 0.007]),
    ),
    {
      name: 'artery',
      colour: 0xe0282e,
      spacing: 0.0045,
      form: rod(
        [0.036, 0.94, 0.046, 0.005],
        [0.034, 0.8, 0.05, 0.005],
        [0.05, 0.68, 0.002, 0.0046],
        [0.018, 0.56, -0.008, 0.0044],
        [0, 0.475, -0.034, 0.0044],
        [0.004, 0.38, -0.014, 0.004],
        [0.016, 0.12, -0.024, 0.004],
      ),
    },
  ],
  bones: [
    bone('pelvis', null, [0.012, 0.93, -0.01], pelvis, 0.006),
    bone('femur', 'pelvis', HIP, femur, 0.0055),
    bone('tibia', 'femur', KNEE, (point) => Math.min(tibia(point), kneecap(point)), 0.005),
    bone('foot', 'tibia', ANKLE, footBones, 0.004),
    bone('toes', 'foot', BALL_OF_FOOT, toeBones, 0.0035),
  ],
};
