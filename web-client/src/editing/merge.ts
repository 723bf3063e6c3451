/** An object as a flat set of fields, each of which can be changed, compared and restored by itself. */
import type { NewObject, ObjectChange, WorldObject } from '../sdk';

/** By paths such as `name`, `position.1` and `appearance.color`. An absent value is null. */
export type Fields = Record<string, unknown>;

const AXES = [0, 1, 2];
const VECTORS = ['position', 'scale'] as const;
const LOOKS = ['color', 'roughness', 'opacity', 'shader'] as const;
const OF_BODIES = ['mass', 'friction', 'restitution', 'sleep', 'joint'] as const;
const OF_TISSUES = ['material', 'pinned'] as const;
const WHOLE = [
  'name',
  'asset',
  'shape',
  'rotation',
  'collider',
  'body',
  'script',
  'pose',
  ...OF_BODIES,
  ...OF_TISSUES,
] as const;
const NEVER_NULL = ['asset', 'shape', 'friction', 'restitution', 'sleep', 'material', 'pose'];
const POSE = ['position.0', 'position.1', 'position.2', 'rotation'];
/** Changing one of these may set an object moving. */
const SETS_MOVING = [...POSE, 'body', 'joint', 'script'];
const NO_JOINT_OPTIONS = { limits: null, target: null, to: null };

export function fieldsOf(object: WorldObject): Fields {
  const fields: Fields = {};
  for (const key of WHOLE) fields[key] = object[key] ?? null;
  for (const key of VECTORS) for (const axis of AXES) fields[`${key}.${axis}`] = object[key][axis];
  for (const key of LOOKS) fields[`appearance.${key}`] = object.appearance?.[key] ?? null;
  if (object.joint) {
    // The poses at which a joint reads 0 are the server's, and follow the object.
    const { rest: _rest, to_rest: _toRest, ...joint } = object.joint;
    fields.joint = { ...NO_JOINT_OPTIONS, ...joint };
  }
  return fields;
}

/** The fields that a change to `seen` names. Of a vector, only the axes that it alters. */
export function fieldsIn(change: ObjectChange, seen: WorldObject): Fields {
  const fields: Fields = {};
  for (const key of WHOLE) if (change[key] !== undefined) fields[key] = change[key];
  for (const key of VECTORS) {
    change[key]?.forEach((value, axis) => {
      if (!same(value, seen[key][axis])) fields[`${key}.${axis}`] = value;
    });
  }
  for (const [key, value] of Object.entries(change.appearance ?? {})) fields[`appearance.${key}`] = value;
  if (change.joint) fields.joint = { ...(fieldsOf(seen).joint as object | null), ...change.joint };
  return fields;
}

export function same(a: unknown, b: unknown): boolean {
  if (typeof a === 'number' && typeof b === 'number') return Math.abs(a - b) < 1e-7;
  if (!a || !b || typeof a !== 'object' || typeof b !== 'object') return (a ?? null) === (b ?? null);
  return Object.keys({ ...a, ...b }).every((key) => same((a as Fields)[key], (b as Fields)[key]));
}

export function only(fields: Fields, paths: string[]): Fields {
  return Object.fromEntries(paths.map((path) => [path, fields[path]]));
}

/** The paths of `fields` whose values are not those in `other`. */
export function differing(fields: Fields, other: Fields): string[] {
  return Object.keys(fields).filter((path) => !same(fields[path], other[path]));
}

/** The paths that both sides changed since `base`, to different values. */
export function clashes(base: Fields, mine: Fields, theirs: Fields): string[] {
  return differing(mine, theirs).filter((path) => !same(base[path], theirs[path]));
}

export function movesByItself({ body, script }: WorldObject): boolean {
  return body === 'dynamic' || Boolean(script);
}

/** What undoing an edit of `wanted` must put back. Of a thing that moves, that is its whole pose or none of it. */
export function pathsToRestore(before: WorldObject, after: WorldObject, wanted: Fields): string[] {
  const changed = differing(fieldsOf(after), fieldsOf(before));
  if (!movesByItself(before) && !movesByItself(after)) return changed;
  const pose = SETS_MOVING.some((path) => path in wanted) ? POSE : [];
  return [...changed.filter((path) => !POSE.includes(path)), ...pose];
}

/** The PATCH that gives `latest` these fields, and leaves the others alone. */
export function changeFor(fields: Fields, latest: WorldObject): ObjectChange {
  const change: Fields = {};
  for (const [path, value] of Object.entries(fields)) {
    const [key, member] = path.split('.');
    if (member === undefined) {
      change[key] = value;
    } else {
      change[key] ??= key === 'position' || key === 'scale' ? [...latest[key]] : {};
      (change[key] as Fields)[member] = value;
    }
  }
  for (const key of NEVER_NULL) if (change[key] === null) delete change[key];
  if (change.body && change.body !== 'dynamic') for (const key of OF_BODIES) delete change[key];
  if (change.body && change.body !== 'soft') for (const key of OF_TISSUES) delete change[key];
  return change as ObjectChange;
}

/** What to post for another object like this one. */
export function definitionOf(object: WorldObject, overrides: Fields = {}): NewObject {
  // A door that stands open comes back shut, or its joint would take the open pose for its rest.
  const atRest = { ...object, ...object.joint?.rest };
  const definition = changeFor({ ...fieldsOf(atRest), ...overrides }, atRest);
  return JSON.parse(JSON.stringify(definition, (_, value) => value ?? undefined));
}
