import type { ReadonlySignal } from '@preact/signals';
import type { ComponentType, VNode } from 'preact';
import type { Tool, ToolPoint } from '../../devices/tool';
import type { DevicePose } from '../../sdk';
import { Slider } from '../../ui/Slider';
import type { Moment } from '../moment';
import type { School, Watched } from '../school';

/** What a drill works with, from Begin until the attempt ends. */
export interface Run<Exercise, Bench> {
  school: School;
  watched: Watched;
  exercise: Exercise;
  bench: Bench;
  tool: Tool;
  canvas: HTMLCanvasElement;
  ended: AbortSignal;
}

/** How one kind of exercise is done, with any input. */
export interface Drill {
  /** The pose for a point, if one is to be sent. */
  place(point: ToolPoint): DevicePose | undefined;
  /** What the page knows sooner than the server's progress. */
  own: ReadonlySignal<Partial<Moment>>;
  Controls: ComponentType;
}

/** The share along the tool's third axis, which the wheel, a stick or this slider sets. */
export function DepthSlider(props: { tool: Tool; label: string; reading: string; depth: number }): VNode {
  const { tool, depth, ...words } = props;
  return <Slider {...words} value={depth} range={[0, 1, 0.01]} onInput={(value) => tool.setDepth(value)} />;
}

export function Gauge(props: { label: string; reading: string; share: number; alarm?: boolean }): VNode {
  return (
    <label class="progress gauge" data-alarm={props.alarm || undefined}>
      <span>{props.label}</span>
      <span class="figure">{props.reading}</span>
      <progress value={props.share} />
    </label>
  );
}

/** What the colours on a bench mean. */
export function Key({ entries }: { entries: string[][] }): VNode {
  return (
    <ul class="row key">
      {entries.map(([colour, words]) => (
        <li key={words}>
          <span class="swatch" style={{ color: colour, background: colour }} /> {words}
        </li>
      ))}
    </ul>
  );
}
