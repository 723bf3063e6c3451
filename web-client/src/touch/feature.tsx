import { signal } from '@preact/signals';
import { ArrowDown, ArrowUp, ChevronsUp, Hand, type LucideIcon } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Vector2 } from 'three';
import { IDLE, type Intent } from '../controls/intent';
import { handOf } from '../devices/hand';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';

/** In pixels from the stick's middle: it rests within the first, walks at full pace at the second, then runs. */
const THROW = { dead: 6, full: 40, run: 62 };
/** A tap must last over a tick to be seen. */
const SHORTEST_PRESS_MS = 100;

type Steer = (change: Partial<Intent>) => void;

function Stick({ steer }: { steer: Steer }): VNode {
  const [push, setPush] = useState(new Vector2());
  const finger = useRef<number | undefined>(undefined);
  const pushTo = (offset: Vector2): void => {
    const length = offset.length();
    const way = offset.clone().setLength(length < THROW.dead ? 0 : Math.min(length / THROW.full, 1));
    steer({ ahead: -way.y, left: -way.x, run: length > THROW.run });
    setPush(offset);
  };
  const move = (event: PointerEvent): void => {
    if (event.pointerId !== finger.current) return;
    const { x, y, width } = (event.currentTarget as HTMLElement).getBoundingClientRect();
    pushTo(new Vector2(event.clientX - x, event.clientY - y).subScalar(width / 2));
  };
  const release = (): void => {
    finger.current = undefined;
    pushTo(new Vector2());
  };
  const knob = push.clone().clampLength(0, THROW.full);
  return (
    <div
      class="stick"
      role="application"
      aria-label="Stick for walking"
      data-running={push.length() > THROW.run || undefined}
      onPointerDown={(event) => {
        finger.current = event.pointerId;
        event.currentTarget.setPointerCapture(event.pointerId);
        move(event);
      }}
      onPointerMove={move}
      onLostPointerCapture={({ pointerId }) => pointerId === finger.current && release()}
    >
      <i style={{ translate: `${knob.x}px ${knob.y}px` }} />
    </div>
  );
}

/** It acts on the touch itself: a second finger makes no click while the first is on the stick. */
function Pad(props: { label: string; icon: LucideIcon; onChange: (down: boolean) => void }): VNode {
  const { label, icon: Icon, onChange } = props;
  const pressedAt = useRef(0);
  const release = (): void => {
    setTimeout(() => onChange(false), pressedAt.current + SHORTEST_PRESS_MS - performance.now());
  };
  return (
    <button
      type="button"
      class="pad"
      tabIndex={-1}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
        pressedAt.current = performance.now();
        onChange(true);
      }}
      onLostPointerCapture={release}
      onContextMenu={(event) => event.preventDefault()}
    >
      <Icon aria-hidden />
      {label}
    </button>
  );
}

function TouchControls({ visit, steer }: { visit: Visit; steer: Steer }): VNode {
  useEffect(() => () => steer(IDLE), []);
  const flying = visit.rig.director.value?.steered;
  return (
    <div class="touch-controls">
      <Stick steer={steer} />
      <div class="pads">
        {flying ? (
          <Pad label="Down" icon={ArrowDown} onChange={(sink) => steer({ sink })} />
        ) : (
          <Pad label="Use" icon={Hand} onChange={(down) => down && visit.keyboard.trigger('e')} />
        )}
        <Pad
          label={flying ? 'Up' : 'Jump'}
          icon={flying ? ArrowUp : ChevronsUp}
          onChange={(jump) => steer({ jump })}
        />
      </div>
    </div>
  );
}

/** A stick and buttons on the screen, shown while fingers are what is being used. */
export function touch(visit: Visit): Feature {
  const { pilot, rig } = visit;
  const inUse = signal(matchMedia('(pointer: coarse)').matches);
  const device = { intent: IDLE };
  const steer: Steer = (change) => {
    if (visit.signal.aborted) return;
    pilot.advance(performance.now());
    device.intent = { ...device.intent, ...change };
  };
  const notice = ({ pointerType }: PointerEvent): void => {
    inUse.value = pointerType !== 'mouse';
  };
  pilot.devices.push(device);
  // On the scene alone: making room for the stick would move a card from under the press on it.
  visit.stage.canvas.addEventListener('pointerdown', notice, { signal: visit.signal });
  return {
    help: {
      title: 'Touch',
      rows: [
        ['Walk', [], 'The stick'],
        ['Run', [], 'Push past its rim'],
        ['Look around', [], 'Drag'],
        ['Camera nearer or farther', [], 'Pinch'],
        ['Look, with the laser on', [], 'Two fingers'],
      ],
    },
    Layer() {
      const watching = rig.director.value && !rig.director.value.steered;
      const isFree = !watching && !handOf(visit).tool.value;
      return inUse.value && isFree ? <TouchControls visit={visit} steer={steer} /> : null;
    },
  };
}
