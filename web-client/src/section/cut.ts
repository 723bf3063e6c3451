import { signal } from '@preact/signals';
import { Box3, MathUtils, Plane, Sphere, Vector3 } from 'three';
import { onceFor } from '../base/once-for';
import { Flight } from '../flying/flight';
import { CloseUp, spanOf } from '../objects/close-up';
import type { ObjectView } from '../objects/object-view';
import type { Visit } from '../world/visit';

/** The slider covers this far each way at most, so that a wide site does not make it coarse. */
const REACH = 40;
const STEP = 0.05;
/** Above heads, and below most ceilings. */
const FIRST_HEIGHT = 2;
const FIRST_DISTANCE = 3;
/** In a metre, through one object. */
const FINE_STEPS = 1000;

export interface Cut {
  kind: 'plan' | 'upright';
  /** The id of the patient or soft object that alone is cut. */
  subject?: string;
  /** Where you were when you began it, or the middle of its subject. */
  origin: Vector3;
  /** Which way an upright cut looks, in degrees. */
  bearing: number;
  /** A plan's height, or how far ahead of the origin an upright cut is. */
  offset: number;
  flipped: boolean;
}

/** The line along which the offset is measured. */
function axisOf({ kind, origin, bearing }: Cut): Plane {
  if (kind === 'plan') return new Plane(new Vector3(0, 1, 0), 0);
  const yaw = MathUtils.degToRad(bearing);
  return new Plane().setFromNormalAndCoplanarPoint(new Vector3(-Math.sin(yaw), 0, -Math.cos(yaw)), origin);
}

export function planeOf(cut: Cut): Plane {
  const plane = axisOf(cut);
  plane.constant -= cut.offset;
  return (cut.kind === 'plan') === cut.flipped ? plane : plane.negate();
}

/** Through the middle of an object, and along whichever of its own axes is nearest to how it is seen. */
function cutThrough({ rig }: Visit, kind: Cut['kind'], { bounds, object, quaternion }: ObjectView): Cut {
  const { x, z } = new Vector3(1, 0, 0).applyQuaternion(quaternion);
  const own = MathUtils.radToDeg(Math.atan2(-z, x));
  const turns = Math.round((MathUtils.radToDeg(rig.shot.yaw) - own) / 90);
  const origin = bounds.getCenter(new Vector3());
  const bearing = MathUtils.euclideanModulo(Math.round(own + 90 * turns), 360);
  return {
    kind,
    subject: object.id,
    origin,
    bearing,
    offset: kind === 'plan' ? origin.y : 0,
    flipped: false,
  };
}

function newCut(visit: Visit, kind: Cut['kind'], subject: string | undefined): Cut {
  const { rig, pilot, scenery } = visit;
  const view = scenery.views.get(subject ?? '');
  if (view) return cutThrough(visit, kind, view);
  const bearing = MathUtils.euclideanModulo(90 * Math.round(rig.shot.yaw / (Math.PI / 2)), 360);
  const height = STEP * Math.round((pilot.position.y + FIRST_HEIGHT) / STEP);
  const offset = kind === 'plan' ? height : FIRST_DISTANCE;
  return { kind, origin: pilot.position.clone(), bearing, offset, flipped: false };
}

/** The part of the world that the cut is about. */
function surroundings({ scenery }: Visit, { origin, subject }: Cut): Box3 {
  const own = scenery.views.get(subject ?? '')?.bounds;
  if (own) return own.clone();
  const bounds = new Box3();
  for (const view of scenery.views.values()) bounds.union(view.bounds);
  const near = new Box3(origin.clone(), origin.clone()).expandByScalar(REACH);
  return bounds.intersect(near).expandByPoint(origin);
}

export function rangeOf(visit: Visit, cut: Cut): [number, number, number] {
  const bounds = surroundings(visit, cut);
  const axis = axisOf(cut);
  const middle = axis.distanceToPoint(bounds.getCenter(new Vector3()));
  const { x, y, z } = bounds.getSize(new Vector3()).multiply(axis.normal);
  const half = (Math.abs(x) + Math.abs(y) + Math.abs(z)) / 2 + (cut.subject ? 0 : STEP);
  if (cut.subject)
    return [
      Math.floor(FINE_STEPS * (middle - half)) / FINE_STEPS,
      Math.ceil(FINE_STEPS * (middle + half)) / FINE_STEPS,
      1 / FINE_STEPS,
    ];
  return [
    Math.floor(Math.min(middle - half, cut.offset)),
    Math.ceil(Math.max(middle + half, cut.offset)),
    STEP,
  ];
}

/** Flies to where the largest thing that is cut fills the view, square on. */
export function faceCut(visit: Visit, cut: Cut): void {
  const plane = planeOf(cut);
  const around = surroundings(visit, cut);
  const { x, y, z } = plane.normal;
  const angles = {
    yaw: cut.kind === 'plan' ? MathUtils.degToRad(cut.bearing) : Math.atan2(-x, -z),
    pitch: 1.55 * y,
  };
  if (cut.subject) {
    const { center, radius } = spanOf(around);
    CloseUp.of(visit, new Sphere(plane.projectPoint(center, new Vector3()), radius), angles);
    return;
  }
  const volume = (box: Box3): number =>
    box
      .getSize(new Vector3())
      .toArray()
      .reduce((a, b) => a * b);
  const subject =
    [...visit.scenery.views.values()]
      .map(({ bounds }) => bounds.clone().intersect(around))
      .filter((bounds) => !bounds.isEmpty() && plane.intersectsBox(bounds))
      .sort((a, b) => volume(b) - volume(a))[0] ?? around;
  const size = subject.getSize(new Vector3());
  const { aspect, fov } = visit.stage.camera;
  const across = Math.max(size.x, size.z);
  const height = Math.max(cut.kind === 'plan' ? across : size.y, across / aspect, 4);
  const distance = (0.7 * height) / Math.tan(MathUtils.degToRad(fov / 2));
  const position = plane.projectPoint(subject.getCenter(new Vector3()), new Vector3());
  position.addScaledVector(plane.normal, -distance);
  visit.rig.direct(new Flight({ position, ...angles }), true);
}

/** This page's own section plane. */
class Section {
  readonly cut = signal<Cut | undefined>(undefined);

  constructor(private readonly visit: Visit) {}

  begin(kind: Cut['kind'], subject?: string): void {
    this.cut.value = newCut(this.visit, kind, subject);
    this.visit.uncoverScene();
  }

  end(): void {
    this.cut.value = undefined;
  }
}

export const sectionOf = onceFor((visit: Visit) => new Section(visit));
