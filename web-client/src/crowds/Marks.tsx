import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Vector3 } from 'three';
import type { Region } from '../sdk';
import { Pin } from '../ui/pins';
import type { Visit } from '../world/visit';
import type { Drawing } from './drawing';
import { PANEL, type Span, type Study } from './study';

const DOWN = new Vector3(0, -1, 0);
const LABELS = { from: 'Start', to: 'Goal' };

function Outline({ visit, span: [a, b], kind }: { visit: Visit; span: Span; kind: 'from' | 'to' }): VNode {
  const { corners, middle } = useMemo(() => {
    const y = Math.min(a.y, b.y);
    return {
      corners: [
        new Vector3(a.x, y, a.z),
        new Vector3(b.x, y, a.z),
        new Vector3(b.x, y, b.z),
        new Vector3(a.x, y, b.z),
      ],
      middle: a.clone().lerp(b, 0.5).setY(y),
    };
  }, [a, b]);
  return (
    <>
      {corners.map((corner, i) => (
        <Pin
          key={i}
          pins={visit.pins}
          at={corner}
          to={corners[(i + 1) % 4]}
          kind={`tape-line region-${kind}`}
        />
      ))}
      <Pin pins={visit.pins} at={middle} kind={`tape-reading region-${kind}`}>
        <span>{LABELS[kind]}</span>
      </Pin>
    </>
  );
}

/** A region is a box, and is outlined on the lowest floor in it. */
function RegionOutline({
  visit,
  region,
  kind,
}: {
  visit: Visit;
  region: Region;
  kind: 'from' | 'to';
}): VNode {
  const span = useMemo((): Span => {
    const [low, high] = [new Vector3(...region.min), new Vector3(...region.max)];
    const eye = low
      .clone()
      .lerp(high, 0.5)
      .setY(Math.min(high.y + 0.1, low.y + 1.5));
    const y = Math.max(eye.y - (visit.sight.cast(eye, DOWN, 2) ?? 2), low.y);
    return [low.setY(y), high.setY(y)];
  }, [JSON.stringify(region)]);
  return <Outline visit={visit} span={span} kind={kind} />;
}

function Line({
  visit,
  span: [a, b],
  reading,
}: {
  visit: Visit;
  span: Span;
  reading?: string | undefined;
}): VNode {
  const middle = useMemo(() => a.clone().lerp(b, 0.5), [a, b]);
  return (
    <>
      <Pin pins={visit.pins} at={a} to={b} kind="tape-line" />
      {[a, b].map((end, i) => (
        <Pin key={i} pins={visit.pins} at={end} kind="tape-end" />
      ))}
      {reading && (
        <Pin pins={visit.pins} at={middle} kind="tape-reading">
          <span>{reading}</span>
        </Pin>
      )}
    </>
  );
}

/** The regions and the line, over the scene. */
export function Marks({ study, drawing }: { study: Study; drawing: Drawing }): VNode {
  const { visit } = study;
  const [shape, draft, { flow }] = [drawing.shape.value, study.draft.value, study.report.value];
  const isOpen = visit.panel.value === PANEL || shape !== undefined;
  const crowd = isOpen && !draft ? study.chosen.value : undefined;
  const line = shape === 'line' ? drawing.loose : study.line.value;
  return (
    <div class="pins">
      {(['from', 'to'] as const).map((kind) => {
        const span = shape === kind ? drawing.loose : isOpen && draft?.[kind];
        if (span) return <Outline key={kind} visit={visit} span={span} kind={kind} />;
        return crowd && <RegionOutline key={kind} visit={visit} region={crowd[kind]} kind={kind} />;
      })}
      {line && (
        <Line
          visit={visit}
          span={line}
          reading={shape === 'line' ? undefined : flow && `${flow.flow.toFixed(2)} a second`}
        />
      )}
    </div>
  );
}
