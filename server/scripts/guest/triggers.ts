import { MAX_REGIONS, type Person, type Region, type Tell, type Vec3 } from './protocol';
import { callable, refuse, vec3 } from './values';

interface Options {
  box?: Vec3;
  sphere?: number;
  position?: Vec3;
  offset?: Vec3;
  onEnter?: (who: Person) => unknown;
  onLeave?: (who: Person) => unknown;
}

interface Trigger {
  readonly people: Person[];
  remove(): void;
}

const KNOWN = ['box', 'sphere', 'position', 'offset', 'onEnter', 'onLeave'];

function regionOf(id: number, options: Options): Region {
  if (typeof options !== 'object' || !options) refuse("A trigger's options", 'an object', options);
  const { box, sphere, position, offset, onEnter, onLeave } = options;
  const unknown = Object.keys(options).find((key) => !KNOWN.includes(key));
  if (unknown) throw new TypeError(`A trigger has no option "${unknown}", only ${KNOWN.join(', ')}`);
  if ((box === undefined) === (sphere === undefined)) {
    throw new TypeError('A trigger needs either box: [x, y, z] or sphere: radius');
  }
  if (position && offset) throw new TypeError('A trigger takes a position or an offset, not both');
  if (onEnter !== undefined) callable(onEnter, 'onEnter');
  if (onLeave !== undefined) callable(onLeave, 'onLeave');
  const size = box === undefined ? undefined : vec3(box, "A trigger's box");
  if (!(size ?? [sphere]).every((length) => Number.isFinite(length) && Number(length) > 0)) {
    refuse("A trigger's size", 'above zero', box ?? sphere);
  }
  const centre = vec3(position ?? offset ?? [0, 0, 0], "A trigger's position or offset");
  return { id, box: size, sphere, centre, follows: !position };
}

/** The host works out who is inside; this keeps the callbacks. */
export class Triggers {
  private readonly triggers = new Map<number, { options: Options; inside: Map<string, Person> }>();
  private lastId = 0;

  constructor(private readonly tell: Tell) {}

  add(options: Options): Trigger {
    if (this.triggers.size >= MAX_REGIONS) {
      throw new RangeError(`A script may have ${MAX_REGIONS} triggers at once`);
    }
    const id = ++this.lastId;
    this.tell('region', JSON.stringify(regionOf(id, options)));
    const inside = new Map<string, Person>();
    this.triggers.set(id, { options, inside });
    return {
      get people() {
        return [...inside.values()];
      },
      remove: () => {
        inside.clear();
        if (this.triggers.delete(id)) this.tell('region-gone', String(id));
      },
    };
  }

  cross(id: number, who: Person, entering: boolean): unknown {
    const trigger = this.triggers.get(id);
    if (entering) trigger?.inside.set(who.id, who);
    else trigger?.inside.delete(who.id);
    return entering ? trigger?.options.onEnter?.(who) : trigger?.options.onLeave?.(who);
  }
}
