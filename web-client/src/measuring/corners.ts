import { Box3, Vector3 } from 'three';
import type { Visit } from '../world/visit';

const SNAP_PIXELS = 9;
/** However far away it is, a click never moves by more than this. */
const SNAP_METRES = 0.2;

/** The drawn point at a pixel or, if a corner of the model is in sight right beside it, that corner. */
export function pickWithCorners({ sight, scenery, stage }: Visit, x: number, y: number): Vector3 | undefined {
  const point = sight.pick(x, y);
  if (!point) return undefined;
  const { camera, size } = stage;
  const metresAPixel =
    (2 * point.distanceTo(camera.position) * Math.tan((camera.fov * Math.PI) / 360)) / size.height;
  let best = { point, distance: Math.min(SNAP_PIXELS * metresAPixel, SNAP_METRES) };
  const around = new Box3(point.clone(), point.clone()).expandByScalar(best.distance);
  const corner = new Vector3();
  for (const view of scenery.views.values()) {
    if (!view.bounds.intersectsBox(around)) continue;
    const local = around.clone().applyMatrix4(view.matrix.clone().invert());
    view.surface?.shapecast({
      intersectsBounds: (box) => box.intersectsBox(local),
      intersectsTriangle({ a, b, c }) {
        for (const each of [a, b, c]) {
          const distance = corner.copy(each).applyMatrix4(view.matrix).distanceTo(point);
          if (distance < best.distance && sight.sees(corner) && !stage.cutsAway(corner))
            best = { point: corner.clone(), distance };
        }
        return false;
      },
    });
  }
  return best.point;
}
