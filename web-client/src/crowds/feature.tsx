import { Footprints } from 'lucide-preact';
import { Card } from '../ui/Card';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { CrowdsPanel } from './CrowdsPanel';
import { DensityMap } from './density-map';
import { Drawing } from './drawing';
import { Marks } from './Marks';
import { PANEL, Study } from './study';
import { Throng } from './throng';

const PROMPTS = {
  from: [
    'Start region',
    'Click or tap the floor at one corner of where people start.',
    'Now the opposite corner.',
  ],
  to: ['Goal region', 'Click or tap the floor at one corner of where they go.', 'Now the opposite corner.'],
  line: [
    'Flow line',
    'Click or tap the floor at one end of the line, such as beside a door.',
    'Now the other end.',
  ],
};

/** Draws the pedestrians, and lets people set up crowds and measure them. */
export function crowds(visit: Visit): Feature {
  const throng = new Throng(visit);
  const study = new Study(visit);
  const drawing = new Drawing(study);
  const heat = new DensityMap();
  visit.stage.marks.add(heat);
  visit.watch(() => {
    const kind = study.heat.value;
    if (kind === 'off' && !heat.visible) return;
    heat.show(kind === 'off' ? undefined : study.report.value.density, kind === 'peak' ? kind : 'mean');
    visit.stage.redraw();
  });
  return {
    panel: { title: PANEL, icon: Footprints, View: () => <CrowdsPanel study={study} drawing={drawing} /> },
    Cards() {
      if (!drawing.shape.value) return null;
      const [title, first, second] = PROMPTS[drawing.shape.value];
      return (
        <Card title={title} closeLabel="Stop drawing" onClose={() => drawing.stop()}>
          <p role="status">{drawing.start.value ? second : first}</p>
          <p class="note">To draw indoors from above, use Fly under View and Section under Tools.</p>
        </Card>
      );
    },
    Layer: () => <Marks study={study} drawing={drawing} />,
    escape: () => drawing.stop(),
    frame({ seconds }) {
      throng.frame(seconds);
      drawing.frame();
    },
  };
}
