import {
  MAX_REGIONS,
  type Person,
  type Quat,
  type Region,
  type ScriptEvent,
  type Vec3,
} from '../guest/protocol';
import { applyRotation } from '../guest/rotations';
import { vec3 } from '../guest/values';

const PERSON_HEIGHT = 1.8;
const AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** A test of whether any of the line from someone's feet to their head is in the region. */
function tester({ box, sphere = 0, centre, follows }: Region, pose: Float64Array): (feet: Vec3) => boolean {
  const rotation: Quat = follows ? [pose[3], pose[4], pose[5], pose[6]] : [0, 0, 0, 1];
  const [x, y, z] = follows ? applyRotation(rotation, centre).map((value, i) => value + pose[i]) : centre;
  if (!box) {
    return (feet) => {
      const rise = Math.max(feet[1] - y, y - feet[1] - PERSON_HEIGHT, 0);
      return (feet[0] - x) ** 2 + rise ** 2 + (feet[2] - z) ** 2 <= sphere ** 2;
    };
  }
  const axes = AXES.map((axis) => applyRotation(rotation, axis));
  return (feet) => {
    // The heights up the line that lie between each pair of faces.
    let low = 0;
    let high = PERSON_HEIGHT;
    for (let i = 0; i < 3 && low <= high; i++) {
      const axis = axes[i];
      const along = (feet[0] - x) * axis[0] + (feet[1] - y) * axis[1] + (feet[2] - z) * axis[2];
      const slope = axis[1] || 1e-12;
      const reach = box[i] / 2 / Math.abs(slope);
      low = Math.max(low, -along / slope - reach);
      high = Math.min(high, -along / slope + reach);
    }
    return low <= high;
  };
}

/** One script's trigger regions, and who is in each. */
export class Regions {
  private readonly regions = new Map<number, { region: Region; inside: Map<string, Person> }>();

  get any(): boolean {
    return this.regions.size > 0;
  }

  add(json: string): void {
    const { id, box, sphere, centre, follows }: Region = JSON.parse(json);
    if (this.regions.size >= MAX_REGIONS) throw new Error('The script has too many triggers');
    const region: Region = {
      id: Number(id),
      box: box && vec3(box, "A trigger's box"),
      sphere: Number(sphere),
      centre: vec3(centre, "A trigger's centre"),
      follows: Boolean(follows),
    };
    this.regions.set(region.id, { region, inside: new Map() });
  }

  remove(id: number): void {
    this.regions.delete(id);
  }

  /** Adds an event for everyone who has come or gone. */
  update(people: Person[], pose: Float64Array, events: ScriptEvent[]): void {
    for (const entry of this.regions.values()) {
      const { region, inside: before } = entry;
      if (!people.length && !before.size) continue;
      const holds = tester(region, pose);
      const inside = new Map<string, Person>();
      for (const who of people) if (holds(who.position)) inside.set(who.id, who);
      for (const [id, last] of before) {
        if (inside.has(id)) continue;
        events.push({ type: 'leave', region: region.id, who: people.find((who) => who.id === id) ?? last });
      }
      for (const [id, who] of inside)
        if (!before.has(id)) events.push({ type: 'enter', region: region.id, who });
      entry.inside = inside;
    }
  }
}
