import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  CapsuleGeometry,
  Color,
  CylinderGeometry,
  DoubleSide,
  type Intersection,
  Ray,
  Vector3,
} from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import type { Tissue } from '../../sdk';
import { tissuesOf } from '../../tissue/tissues';
import type { Visit } from '../../world/visit';
import { TARGETS } from '../kinds';
import type { Moment, Step } from '../moment';
import { type Bench, type Pen, type Size, THUMBNAIL_PIXELS } from './bench';
import { disc, flag, label } from './flat';
import { Studio, solid } from './studio';

const VIEW = new Vector3(0, 1.72, 0.86);
/** Of an organ whose box has this diagonal, in metres. Larger ones get a larger finger and deeper presses. */
const LIFE_SIZE = 0.27;
const FINGERTIP = 0.007;
const LEAST_NEWTONS = 0.03;
/** As `.ramp.firmness` shows them. */
const FIRMNESS = ['#fff6d6', '#ffc53d', '#3fb8e8', '#1b1f8f'].map((colour) => new Color(colour));

export interface Spot {
  point: Vector3;
  normal: Vector3;
}

/** A soft object of the world, alone on a tray, with a fingertip and the places that it has pressed. */
export class Organ implements Bench {
  onChange: Bench['onChange'];
  /** Its size, against life size. */
  scale = 1;
  private readonly studio: Studio;
  private readonly flesh = solid(new BufferGeometry(), { color: '#a8493c', specular: '#655', shininess: 55 });
  private readonly finger = solid(new CapsuleGeometry(1, 9, 6, 16).translate(0, 4.5, 0), {
    color: '#8fc1ee',
  });
  private readonly tray = solid(new CylinderGeometry(0.56, 0.54, 0.02, 64), { color: '#c3ced2' });
  private tissue: Tissue | undefined;
  /** The surface as it lay unpressed: aiming at the dent would chase it inwards. */
  private undented: MeshBVH | undefined;
  private isStale = true;
  private readonly stopListening: () => void;
  private presses = { trail: [] as readonly Step[], steps: 0, firmest: new Map<string, Step>() };

  constructor(
    private readonly visit: Visit,
    private readonly object: string,
  ) {
    this.studio = new Studio('#2c6a78', 30, visit.stage.frugal);
    this.finger.rotation.set(0.15, 0, -0.5);
    this.studio.scene.add(this.flesh, this.finger, this.tray);
    this.follow();
    this.stopListening = tissuesOf(visit).on('change', ({ id }) => {
      if (id !== object) return;
      this.isStale = true;
      this.onChange?.();
    });
  }

  get fingertip(): number {
    return FINGERTIP * this.scale;
  }

  /** Takes the organ's present shape as the one to aim at. */
  settle(): void {
    this.undented = undefined;
  }

  spotAt(x: number, y: number): Spot | undefined {
    const ray = this.studio.rayThrough(x, y);
    if (!ray || !this.tissue) return undefined;
    const hit = this.cast(ray);
    const normal = hit?.normal ?? hit?.face?.normal;
    if (!hit || !normal) return undefined;
    return { point: hit.point, normal: normal.clone().setLength(-Math.sign(normal.dot(ray.direction))) };
  }

  paint(pen: Pen, size: Size, moment: Moment): void {
    const { studio } = this;
    const small = size.width < THUMBNAIL_PIXELS;
    this.follow();
    const [tool] = moment.tools;
    this.finger.visible = tool !== undefined;
    if (tool) this.finger.position.fromArray(tool.position);
    studio.paint(pen, size);
    if (!this.tissue) {
      const exists = this.visit.connection.objects.peek().has(this.object);
      label(
        pen,
        size,
        [size.width / 2, size.height / 2],
        exists ? 'Loading the organ…' : 'The organ is gone',
      );
      return;
    }
    this.paintPresses(pen, moment, small ? 2 : 4.5);
    for (const { position, radius = 0 } of moment.hidden ?? []) {
      // Shown where it is to be marked: on the surface above it.
      const upwards = new Ray(new Vector3(...position), new Vector3(0, 1, 0));
      const centre = this.cast(upwards)?.point ?? upwards.origin;
      const [x, y] = studio.pixelOf(centre);
      const reach = studio.pixelOf(centre.setX(centre.x + radius))[0] - x;
      disc(pen, [x, y], Math.abs(reach), '#ffffff40', '#fff');
      if (!small) label(pen, size, [x, y + reach + 14], TARGETS.lump.name, TARGETS.lump.colour);
    }
    for (const mark of moment.marks) flag(pen, studio.pixelOf(new Vector3(...mark)), small ? 12 : 24);
  }

  dispose(): void {
    this.stopListening();
    this.studio.dispose();
  }

  private cast(ray: Ray): Intersection | null {
    this.undented ??= new MeshBVH(this.flesh.geometry.clone());
    return this.undented.raycastFirst(ray, DoubleSide);
  }

  private follow(): void {
    const tissue = tissuesOf(this.visit).get(this.object);
    const { geometry } = this.flesh;
    if (!tissue || !this.isStale) return;
    if (tissue !== this.tissue) {
      geometry.dispose();
      geometry.deleteAttribute('normal');
      geometry.setAttribute('position', new BufferAttribute(tissue.surface.positions, 3));
      geometry.setIndex(new BufferAttribute(tissue.indices, 1));
      this.frame(new Box3().setFromArray(tissue.surface.positions));
      this.settle();
    }
    this.tissue = tissue;
    this.isStale = false;
    geometry.attributes.position.needsUpdate = true;
    geometry.computeVertexNormals();
  }

  private frame(bounds: Box3): void {
    const { studio } = this;
    const [centre, diagonal] = [bounds.getCenter(new Vector3()), bounds.getSize(new Vector3()).length()];
    this.scale = diagonal / LIFE_SIZE;
    this.flesh.frustumCulled = false;
    this.finger.scale.setScalar(this.fingertip);
    this.tray.scale.setScalar(diagonal);
    this.tray.position.copy(centre).setY(bounds.min.y - 0.01 * diagonal);
    studio.light(centre, 0.7 * diagonal);
    studio.camera.position.copy(centre).addScaledVector(VIEW, 0.8 * diagonal);
    studio.camera.lookAt(centre);
  }

  /** A screen cannot push back, so each pressed place is coloured by how hard it did. */
  private paintPresses(pen: Pen, { trail, steps = trail.length }: Moment, radius: number): void {
    if (this.presses.trail !== trail || this.presses.steps > steps)
      this.presses = { trail, steps: 0, firmest: new Map() };
    const { firmest } = this.presses;
    for (const step of trail.slice(this.presses.steps, steps)) {
      const [x, , z] = step.position.map((metres) => Math.round(metres / this.fingertip));
      if ((step.force ?? 0) > (firmest.get(`${x} ${z}`)?.force ?? LEAST_NEWTONS))
        firmest.set(`${x} ${z}`, step);
    }
    this.presses.steps = steps;
    const most = Math.max(...[...firmest.values()].map(({ force = 0 }) => force));
    for (const { position, force = 0 } of firmest.values()) {
      const place = (FIRMNESS.length - 1) * (force / most) ** 2;
      const colour = FIRMNESS[Math.floor(place)].clone().lerp(FIRMNESS[Math.ceil(place)], place % 1);
      disc(pen, this.studio.pixelOf(new Vector3(...position)), radius, colour.getStyle());
    }
  }
}
