/** The flat figures that a plane cuts from a closed surface. */
import { type Matrix4, ShapeUtils, Vector2, Vector3 } from 'three';

export type Loop = Vector2[];

/** Where the surface, moved by `toPlane`, crosses z = 0. A loop that a hole in the surface breaks is shut straight. */
export function loopsOf(positions: Float32Array, indices: Uint32Array, toPlane: Matrix4): Loop[] {
  const count = positions.length / 3;
  const e = toPlane.elements;
  const depths = new Float32Array(count);
  for (let i = 0; i < count; i++)
    depths[i] = e[2] * positions[3 * i] + e[6] * positions[3 * i + 1] + e[10] * positions[3 * i + 2] + e[14];

  // A triangle leads from the edge that goes down through the plane to the one that comes up.
  const onward = new Map<number, number>();
  for (let first = 0; first < indices.length; first += 3) {
    let down = -1;
    let up = -1;
    for (let corner = 0; corner < 3; corner++) {
      const from = indices[first + corner];
      const to = indices[first + ((corner + 1) % 3)];
      if (depths[from] >= 0 && depths[to] < 0) down = from * count + to;
      if (depths[from] < 0 && depths[to] >= 0) up = to * count + from;
    }
    if (down >= 0) onward.set(down, up);
  }

  const pointOn = (edge: number): Vector2 => {
    const [above, below] = [Math.floor(edge / count), edge % count];
    const share = depths[above] / (depths[above] - depths[below]);
    const { x, y } = new Vector3()
      .fromArray(positions, 3 * above)
      .lerp(new Vector3().fromArray(positions, 3 * below), share)
      .applyMatrix4(toPlane);
    return new Vector2(x, y);
  };
  const reached = new Set(onward.values());
  const edges = [...onward.keys()];
  return [...edges.filter((edge) => !reached.has(edge)), ...edges].flatMap((start) => {
    if (!onward.has(start)) return [];
    const loop = [pointOn(start)];
    for (let at = start, next = onward.get(at); next !== undefined; at = next, next = onward.get(at)) {
      onward.delete(at);
      if (next !== start) loop.push(pointOn(next));
    }
    return loop.length > 2 ? [loop] : [];
  });
}

function surrounds(loop: Loop, { x, y }: Vector2): boolean {
  const passes = loop.filter((a, i) => {
    const b = loop[(i + 1) % loop.length];
    return a.y > y !== b.y > y && x < a.x + ((b.x - a.x) * (y - a.y)) / (b.y - a.y);
  });
  return passes.length % 2 === 1;
}

/** Each face is its rim, then its holes: loops within it that run the other way. */
export function facesOf(loops: Loop[]): Loop[][] {
  const largestFirst = loops
    .map((loop) => ({ loop, area: ShapeUtils.area(loop) }))
    .sort((a, b) => Math.abs(b.area) - Math.abs(a.area));
  const smallestFirst: { loops: Loop[]; area: number }[] = [];
  for (const { loop, area } of largestFirst) {
    const around = smallestFirst.find((face) => face.area * area < 0 && surrounds(face.loops[0], loop[0]));
    if (around) around.loops.push(loop);
    else smallestFirst.unshift({ loops: [loop], area });
  }
  return smallestFirst.map((face) => face.loops);
}
