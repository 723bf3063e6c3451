import { Color, MathUtils, Vector3 } from 'three';

/** The sun of a spring day in middle northern latitudes. East is +X, and south +Z. */
const LATITUDE = MathUtils.degToRad(45);
const DECLINATION = MathUtils.degToRad(10);
const MOON = new Vector3(0.45, 0.75, -0.48).normalize();
/** The sine of the sun's elevation below which the moon takes over. Neither gives light there. */
const HANDOVER = -0.04;

export const USUAL_HOUR = 14;

/** By the sine of the sun's elevation. Even night is exposed so that rooms can be read. */
const MOODS = [
  {
    at: -0.3,
    light: '#b4c8ff',
    power: 0.9,
    ambient: '#c4d2ff',
    exposure: 0.46,
    haze: '#27324d',
    zenith: '#080d20',
  },
  {
    at: HANDOVER,
    light: '#ff9a5c',
    power: 0,
    ambient: '#dcd6f5',
    exposure: 0.54,
    haze: '#c98f86',
    zenith: '#2c3c6e',
  },
  {
    at: 0.08,
    light: '#ffa765',
    power: 2.9,
    ambient: '#f5e2df',
    exposure: 0.66,
    haze: '#f5c79c',
    zenith: '#5577b0',
  },
  {
    at: 0.28,
    light: '#ffddb0',
    power: 2.5,
    ambient: '#fff7f0',
    exposure: 0.9,
    haze: '#ece6da',
    zenith: '#5f94cf',
  },
  {
    at: 0.55,
    light: '#fff1dc',
    power: 2.2,
    ambient: '#ffffff',
    exposure: 1,
    haze: '#e3ebee',
    zenith: '#5f9bd6',
  },
];

export interface Daylight {
  /** Towards the sun, or at night the moon. */
  direction: Vector3;
  light: Color;
  power: number;
  ambient: Color;
  exposure: number;
  haze: Color;
  zenith: Color;
  /** From 0 by day to 1. */
  night: number;
}

export function daylightAt(hour: number): Daylight {
  const angle = ((hour - 12) * Math.PI) / 12;
  const sun = new Vector3(
    -Math.cos(DECLINATION) * Math.sin(angle),
    Math.cos(DECLINATION) * Math.cos(angle),
    -Math.sin(DECLINATION),
  ).applyAxisAngle(new Vector3(1, 0, 0), LATITUDE);
  const before = MOODS.filter(({ at }) => at <= sun.y).at(-1) ?? MOODS[0];
  const after = MOODS.find(({ at }) => at > sun.y) ?? before;
  const share = MathUtils.inverseLerp(before.at, after.at, sun.y);
  const colour = (name: 'light' | 'ambient' | 'haze' | 'zenith'): Color =>
    new Color(before[name]).lerp(new Color(after[name]), share);
  const moonlit = sun.y < HANDOVER;
  return {
    direction: moonlit ? MOON : sun,
    light: moonlit ? new Color(MOODS[0].light) : colour('light'),
    power: MathUtils.lerp(before.power, after.power, share),
    ambient: colour('ambient'),
    exposure: MathUtils.lerp(before.exposure, after.exposure, share),
    haze: colour('haze'),
    zenith: colour('zenith'),
    night: 1 - MathUtils.smoothstep(sun.y, MOODS[0].at, HANDOVER),
  };
}
