import { signal } from '@preact/signals';
import { Gamepad2, Pointer } from 'lucide-preact';
import type { VNode } from 'preact';
import type { SeenTool } from '../sdk';
import { Card } from '../ui/Card';
import { Button } from '../ui/controls';
import { Pin } from '../ui/pins';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { handOf } from './hand';
import { InputChooser } from './InputChooser';
import { onSurface } from './on-surface';
import { takeTool } from './tool';
import { ToolModel } from './tool-models';

const TOUCH = 'touch';
const PANEL = 'Devices';
const RADIUS = 0.008;

function ForceReading({ visit }: { visit: Visit }): VNode {
  const answer = handOf(visit).tool.value?.force.value;
  const newtons = answer ? Math.hypot(...answer.force) : 0;
  const name = answer?.object && visit.connection.objects.value.get(answer.object)?.name;
  return (
    <label class="progress">
      <span>{name ? <bdi>{name}</bdi> : 'Force'}</span>
      <span class="figure">{newtons.toFixed(1)} N</span>
      <progress value={newtons} max={10} />
    </label>
  );
}

/** Everyone's tools in the scene, a stylus to touch it with, and the choice of what to move that with. */
export function devices(visit: Visit): Feature {
  const { connection, stage } = visit;
  const models = signal<ReadonlyMap<string, { name: string; model: ToolModel }>>(new Map());
  let others: SeenTool[] = [];
  let drawn = '';

  const draw = (tools: SeenTool[]): void => {
    const before = models.peek();
    const latest = new Map(
      tools.map((tool) => {
        const key = [tool.who, tool.hand, tool.kind, tool.radius].join();
        const model = before.get(key)?.model ?? new ToolModel(tool, tool.name || visit.name);
        model.show(tool);
        if (!tool.who) model.position.copy(model.target);
        if (!model.parent) stage.scene.add(model);
        return [key, { name: tool.name, model }] as const;
      }),
    );
    const gone = [...before].filter(([key]) => !latest.has(key));
    for (const [, { model }] of gone) model.discard();
    if (gone.length > 0 || latest.size !== before.size) models.value = latest;
    stage.redraw();
  };
  connection.watch({ tools: true });
  connection.on('welcome', () => {
    others = [];
  });
  connection.on('message', (message) => {
    if (message.type === 'tools' && 'tools' in message) others = message.tools as SeenTool[];
  });
  visit.onLeave(() => draw([]));

  const isOn = (): boolean => visit.tool.value === TOUCH;
  const toggle = (): void => {
    if (isOn()) visit.tool.value = undefined;
    else
      takeTool(visit, {
        name: TOUCH,
        kind: 'stylus',
        radius: RADIUS,
        place: onSurface(visit, { radius: RADIUS, depth: 0.01 }),
      });
    visit.uncoverScene();
  };

  return {
    toggle: { menu: 'Tools', label: 'Touch', icon: Pointer, isOn, toggle },
    panel: { title: PANEL, icon: Gamepad2, View: () => <InputChooser visit={visit} /> },
    Cards: () =>
      isOn() ? (
        <Card title="Touch" onClose={toggle}>
          <p>Press on a surface to feel it, or on something loose to push it. Everyone sees your stylus.</p>
          <ForceReading visit={visit} />
          <p class="note">While you press, the wheel presses harder. The right button looks around.</p>
          <Button icon={Gamepad2} onClick={() => visit.togglePanel(PANEL)}>
            Gamepad or phone
          </Button>
        </Card>
      ) : null,
    Layer: () => (
      <div class="pins">
        {[...models.value].map(
          ([key, { name, model }]) =>
            name && (
              <Pin key={key} pins={visit.pins} at={model.position} kind="tool-tag">
                <bdi>{name}</bdi>
              </Pin>
            ),
        )}
      </div>
    ),
    frame({ seconds }) {
      const tools = [...others, ...(handOf(visit).tool.peek()?.seen ?? [])];
      // A tool at rest must not keep a still scene drawing.
      const now = tools.length > 0 ? JSON.stringify(tools) : '';
      if (now !== drawn) draw(tools);
      drawn = now;
      for (const { model } of models.peek().values()) if (model.glide(seconds)) stage.redraw();
    },
  };
}
