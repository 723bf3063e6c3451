import { effect, signal } from '@preact/signals';
import type { Plane, Vector3 } from 'three';
import { atLeast } from '../access/roles';
import type { Entry } from '../access/tokens';
import { preference } from '../base/storage';
import { CameraRig } from '../controls/camera-rig';
import { Keyboard } from '../controls/keyboard';
import { Pilot } from '../controls/pilot';
import { Pointer } from '../controls/pointer';
import { ModelLibrary } from '../models/library';
import { Scenery } from '../objects/scenery';
import type { QualityChoice } from '../scene/quality';
import { Sight } from '../scene/sight';
import { type Graphics, Stage } from '../scene/stage';
import type { Role, Simulator, WorldClient } from '../sdk';
import { Pins } from '../ui/pins';
import { type Arrival, leaveBookmark, takeBookmark } from './arrival';
import { Connection } from './connection';
import type { Feature, FeatureFactory } from './feature';

export interface VisitOptions {
  entry: Entry;
  arrival: Arrival;
  graphics: Graphics;
  canvas: HTMLCanvasElement;
  physics: Simulator | undefined;
  features: FeatureFactory[];
}

export const qualityChoice = preference<QualityChoice>('quality', 'auto');

/** One stay in one world: the parts that every feature builds on, and the order in which they run. */
export class Visit {
  readonly name: string;
  readonly client: WorldClient;
  readonly connection: Connection;
  readonly stage: Stage;
  readonly models: ModelLibrary;
  readonly scenery: Scenery;
  readonly sight: Sight;
  readonly pins: Pins;
  readonly keyboard: Keyboard;
  readonly pointer: Pointer;
  readonly rig: CameraRig;
  readonly pilot: Pilot;
  readonly features: Feature[];
  /** The title of the open panel. */
  readonly panel = signal<string | undefined>(undefined);
  /** The one tool that has the pointer. While there is one, a click does not capture the mouse. */
  readonly tool = signal<string | undefined>(undefined);
  /** The section plane of the presenter whom you follow, which stands in for your own. */
  readonly presentedSection = signal<Plane | undefined>(undefined);
  private readonly leaving = new AbortController();
  /** Aborts when the visit ends. */
  readonly signal = this.leaving.signal;

  constructor({ entry, arrival, graphics, canvas, physics, features }: VisitOptions) {
    this.name = arrival.name;
    this.client = entry.server.world(entry.world.name);
    this.stage = new Stage(canvas, graphics, qualityChoice.value);
    this.connection = new Connection(this.client, entry.world, arrival, physics);
    this.models = new ModelLibrary(this.stage, (asset) => this.client.model(asset, this.signal));
    this.scenery = new Scenery(this.stage, this.models);
    this.sight = new Sight(this.stage, this.scenery);
    this.pins = new Pins(this.stage, this.sight);
    this.keyboard = new Keyboard(this.signal);
    const walls = new Sight(this.stage, { cast: (...ray) => this.scenery.castFixed(...ray) });
    this.rig = new CameraRig(this.stage.camera, walls, arrival.yaw ?? 0);
    this.pilot = new Pilot(this.connection, this.keyboard, this.rig, this.signal);
    this.pointer = new Pointer(this.stage, this.rig, () => this.tool.peek() !== undefined, this.signal);
    this.followConnection();
    this.followPage();

    this.features = features.map((create) => create(this));
    for (const { keys, toggle } of this.features)
      this.keyboard.bind({ ...keys, ...(toggle?.key ? { [toggle.key]: toggle.toggle } : {}) });
    this.keyboard.bind({ escape: () => this.escape() });
    this.stage.start((frame) => {
      this.pilot.advance(frame.now);
      this.rig.update(this.pilot.position, frame.seconds, this.pilot.intent);
      for (const feature of this.features) feature.frame?.(frame);
      this.pins.frame(frame.now);
    });
  }

  may(role: Role): boolean {
    return atLeast(this.connection.world.value.role, role);
  }

  get allowedFeatures(): Feature[] {
    return this.features.filter((feature) => this.may(feature.role ?? 'visitor'));
  }

  togglePanel(title: string): void {
    this.panel.value = this.panel.value === title ? undefined : title;
  }

  toggleTool(name: string): void {
    this.tool.value = this.tool.value === name ? undefined : name;
    this.uncoverScene();
  }

  /** Closes the panel on a screen so small that it hides the scene and the cards. */
  uncoverScene(): void {
    if (matchMedia('(max-width: 700px), (max-height: 430px)').matches) this.panel.value = undefined;
  }

  /** The point of the world that is drawn at a pixel of the canvas. */
  pick(x: number, y: number): Vector3 | undefined {
    return this.sight.pick(x, y);
  }

  onLeave(cleanUp: () => void): void {
    this.signal.addEventListener('abort', cleanUp);
  }

  /** Runs now, and again whenever a signal that it read changes, until the visit ends. */
  watch(react: () => void): void {
    this.onLeave(effect(react));
  }

  leave(): void {
    this.leaving.abort();
    this.connection.session.close();
    this.models.dispose();
    this.stage.dispose();
  }

  /** Each press backs out of one thing. */
  private escape(): void {
    if (this.features.some((feature) => feature.escape?.())) return;
    if (this.rig.inspecting.value) this.rig.comeBack();
    else if (this.panel.value) this.panel.value = undefined;
    else if (this.tool.value) this.tool.value = undefined;
    else this.rig.comeBack();
  }

  private followConnection(): void {
    const { connection, scenery, stage } = this;
    this.watch(() => scenery.show(connection.objects.value));
    this.watch(() => {
      stage.ground.visible = connection.world.value.ground;
      stage.redraw();
    });
    this.watch(() => stage.governor.choose(qualityChoice.value));
    connection.on('welcome', () => scenery.retryFailed());
  }

  private followPage(): void {
    const options = { signal: this.signal };
    const retry = (): void => this.connection.session.retryNow();
    const bookmark = (): void => {
      const resume = this.connection.session.welcome?.resume;
      leaveBookmark(this.client.name, { name: this.name, resume, yaw: this.rig.yaw });
    };
    // Tools, panels and notices all need the cursor.
    this.watch(() => {
      if (this.tool.value || this.panel.value || this.connection.link.value.status === 'closed')
        document.exitPointerLock?.();
    });
    addEventListener('online', retry, options);
    document.addEventListener('visibilitychange', retry, options);
    addEventListener('pagehide', bookmark, options);
    addEventListener('pageshow', () => takeBookmark(this.client.name), options);
  }
}
