import {
  BoxGeometry,
  CylinderGeometry,
  ExtrudeGeometry,
  Group,
  type Mesh,
  type Object3D,
  Plane,
  RingGeometry,
  Shape,
  Vector2,
  Vector3,
} from 'three';
import { GRIP, type TransferExercise, type Vec3 } from '../../sdk';
import type { Moment, ToolState } from '../moment';
import { type Bench, COLOURS, type Pen, type Size, THUMBNAIL_PIXELS } from './bench';
import { Studio, solid } from './studio';

const STEEL = { color: '#c3ccd1', specular: '#fff', shininess: 70 };
const PIECE_COLOURS = ['#e5326e', '#12b364', '#9348e0', '#e9c219', '#e2572b', '#1ab0c9'];
const SHAFT = { radius: 0.0022, length: 0.4 };
const JAW = { length: 0.014, open: 0.38, shut: 0.02 };
/** News of the board comes 20 times a second, and its parts glide between. */
const EASING_MS = 35;
const UP = new Vector3(0, 1, 0);

function hexagon(apothem: number): Vector2[] {
  const corner = new Vector2(apothem / Math.cos(Math.PI / 6), 0);
  return [0, 1, 2, 3, 4, 5].map((at) => corner.clone().rotateAround(new Vector2(), (at * Math.PI) / 3));
}

function halo(radius: number, colour: string): Mesh {
  const ring = solid(new RingGeometry(0.78 * radius, radius, 32).rotateX(-Math.PI / 2), { color: colour });
  ring.castShadow = false;
  return ring;
}

/** Its tip is at the origin, and its shaft runs up +Y through the port. */
class Grasper extends Group {
  private readonly jaws: Mesh[];

  constructor(
    private readonly port: Vec3,
    colour: string,
  ) {
    super();
    const tube = (radius: number, from: number, to: number): CylinderGeometry =>
      new CylinderGeometry(radius, radius, to - from, 16).translate(0, (from + to) / 2, 0);
    const hinge = 0.8 * JAW.length;
    this.jaws = [-1, 1].map((side) => {
      const blade = new CylinderGeometry(0.0015, 0.0008, JAW.length, 8).scale(0.7, 1, 1.3);
      return solid(blade.translate(side * 0.0008, -JAW.length / 2, 0), STEEL).translateY(hinge);
    });
    this.add(
      ...this.jaws,
      solid(tube(SHAFT.radius, hinge, hinge + 0.007), STEEL),
      solid(tube(1.1 * SHAFT.radius, hinge + 0.007, hinge + 0.019), { color: colour }),
      solid(tube(SHAFT.radius, hinge + 0.019, SHAFT.length), {
        ...STEEL,
        color: '#232b30',
        specular: '#666',
      }),
    );
  }

  aim({ roll, buttons }: ToolState): void {
    this.quaternion.setFromUnitVectors(UP, new Vector3(...this.port).sub(this.position).normalize());
    this.rotateY(roll);
    const angle = buttons & GRIP ? JAW.shut : JAW.open;
    this.jaws[0].rotation.z = -angle;
    this.jaws[1].rotation.z = angle;
  }
}

/** The pegboard and two graspers, as the laparoscope sees them. */
export class BoxTrainer implements Bench {
  onChange: Bench['onChange'];
  private paintedAt = 0;
  private readonly studio: Studio;
  private readonly pieces: Mesh[];
  private readonly graspers: Grasper[];
  /** On the board, under the grasper that is being steered. */
  private readonly spots: Mesh[];

  constructor(
    private readonly transfer: TransferExercise,
    frugal: boolean,
  ) {
    const { board, origin } = transfer;
    const centre = new Vector3(...origin);
    this.studio = new Studio('#2b3c43', board.camera.fov, frugal);
    this.studio.light(centre, 0.7 * Math.max(...board.size));
    this.studio.camera.position.fromArray(board.camera.position);
    this.studio.camera.lookAt(...board.camera.target);

    const ring = new Shape(hexagon(board.piece.outer));
    ring.holes.push(new Shape(hexagon(board.piece.inner)));
    const piece = new ExtrudeGeometry(ring, { depth: board.piece.height, bevelEnabled: false });
    piece.center().rotateX(Math.PI / 2);
    this.pieces = board.starts.map((_, at) =>
      solid(piece, { color: PIECE_COLOURS[at % PIECE_COLOURS.length] }),
    );
    this.graspers = board.ports.map((port, hand) => new Grasper(port, COLOURS.hands[hand]));
    this.spots = COLOURS.hands.map((colour) => halo(0.004, colour));
    this.studio.scene.add(...this.pieces, ...this.graspers, ...this.spots);
    this.buildBoard(centre);
  }

  /** The point of the board under a pixel, level with the middle of a piece that lies on it. */
  pointAt(x: number, y: number): Vec3 | undefined {
    const level = new Plane(UP, -this.transfer.origin[1] - this.transfer.board.piece.height / 2);
    return this.studio.rayThrough(x, y)?.intersectPlane(level, new Vector3())?.toArray();
  }

  paint(pen: Pen, size: Size, { tools, pieces, steered }: Moment): void {
    const { board, origin } = this.transfer;
    const now = performance.now();
    const share =
      this.paintedAt && size.width >= THUMBNAIL_PIXELS ? 1 - Math.exp((this.paintedAt - now) / EASING_MS) : 1;
    this.paintedAt = now;
    const ease = (part: Object3D, position: Vec3): void => {
      const goal = new Vector3(...position);
      if (part.position.lerp(goal, share).distanceTo(goal) > 1e-4) this.onChange?.();
    };
    for (const [at, mesh] of this.pieces.entries()) {
      ease(mesh, pieces?.[at]?.position ?? board.starts[at]);
      mesh.quaternion.fromArray(pieces?.[at]?.rotation ?? [0, 0, 0, 1]);
    }
    for (const [hand, grasper] of this.graspers.entries()) {
      const atRest = { hand, position: board.tips[hand], roll: 0, buttons: 0 };
      const tool = tools.find((each) => each.hand === hand) ?? atRest;
      ease(grasper, tool.position);
      grasper.aim(tool);
      this.spots[hand].position.copy(grasper.position).setY(origin[1] + 0.0004);
      this.spots[hand].visible = steered === hand;
    }
    this.studio.paint(pen, size);
  }

  dispose(): void {
    this.studio.dispose();
  }

  private buildBoard(centre: Vector3): void {
    const { size, pegs, peg_radius: radius, peg_height: height, piece } = this.transfer.board;
    const slab = new BoxGeometry(size[0], 0.008, size[1]).translate(centre.x, centre.y - 0.004, centre.z);
    const { scene } = this.studio;
    scene.add(solid(slab, { color: '#e6e3da' }));
    for (const { position, goal } of pegs) {
      const peg = new CylinderGeometry(radius, radius, height, 16).translate(0, height / 2, 0);
      const parts = [solid(peg, STEEL), halo(1.4 * piece.outer, goal ? '#12a05c' : '#c9c6bb')];
      for (const part of parts) part.position.fromArray(position).y += 0.0002;
      scene.add(...parts);
    }
  }
}
