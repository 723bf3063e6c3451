import type { VNode } from 'preact';
import { goTo } from '../access/route';
import { Card } from '../ui/Card';
import { LinkBadge, LinkState } from './LinkState';
import { Corner, Dock } from './Toolbars';
import type { Visit } from './visit';

type Slot = 'Dock' | 'Corner' | 'Cards' | 'Layer';

/** Lays out what the features bring, in the order in which Tab goes through it. */
export function Hud({ visit }: { visit: Visit }): VNode {
  const features = visit.allowedFeatures;
  const open = features.find(({ panel }) => panel && panel.title === visit.panel.value)?.panel;
  const slot = (name: Slot): VNode[] =>
    features.flatMap((feature) => {
      const View = feature[name];
      return View ? [<View key={visit.features.indexOf(feature)} />] : [];
    });
  const inside = visit.connection.link.value.status !== 'closed' && visit.connection.people.value > 0;

  return (
    <>
      <div class="hud" hidden={!inside}>
        <header class="sheet bar place">
          <button type="button" class="home" title="All worlds" onClick={() => goTo()}>
            <img src="icon.svg" alt="All worlds" />
          </button>
          <h1>{visit.client.name}</h1>
          <LinkBadge visit={visit} />
        </header>
        <Corner visit={visit}>{slot('Corner')}</Corner>
        <Dock visit={visit}>{slot('Dock')}</Dock>
        <div class="cards">{slot('Cards')}</div>
        {open && inside && (
          <Card
            key={open.title}
            kind="panel"
            wide={open.wide}
            title={open.title}
            onClose={() => visit.togglePanel(open.title)}
          >
            <open.View />
          </Card>
        )}
      </div>
      {inside && slot('Layer')}
      <LinkState visit={visit} />
    </>
  );
}
