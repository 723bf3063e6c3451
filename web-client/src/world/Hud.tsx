import type { VNode } from 'preact';
import { goTo } from '../access/route';
import { Card } from '../ui/Card';
import { Button } from '../ui/controls';
import type { Feature } from './feature';
import { LinkBadge, LinkState } from './LinkState';
import type { Visit } from './visit';

type Slot = 'Dock' | 'Corner' | 'Cards' | 'Layer';

/** Lays out what the features bring. */
export function Hud({ visit }: { visit: Visit }): VNode {
  const features = visit.features.filter((feature) => visit.may(feature.role ?? 'visitor'));
  const open = features.find(({ panel }) => panel && panel.title === visit.panel.value)?.panel;
  const show = (title: string | undefined): void => {
    visit.panel.value = title;
  };
  const slot = (name: Slot): VNode[] =>
    features.flatMap((feature: Feature) => {
      const View = feature[name];
      return View ? [<View key={features.indexOf(feature)} />] : [];
    });
  const panelButtons = (place: 'dock' | 'corner'): VNode[] =>
    features
      .flatMap(({ panel }) => (panel && (panel.place ?? 'dock') === place ? [panel] : []))
      .map((panel) => (
        <Button
          key={panel.title}
          kind="quiet"
          icon={panel.icon}
          title={panel.title}
          aria-expanded={panel === open}
          onClick={() => show(panel === open ? undefined : panel.title)}
        >
          {panel.title}
        </Button>
      ));
  const ended = visit.connection.link.value.status === 'closed';

  return (
    <>
      <div class="hud" hidden={ended || visit.connection.people.value === 0}>
        <header class="sheet bar place">
          <button type="button" class="home" title="All worlds" onClick={() => goTo()}>
            <img src="icon.svg" alt="All worlds" />
          </button>
          <h1>{visit.client.name}</h1>
          <LinkBadge visit={visit} />
        </header>
        <div class="sheet bar corner">
          {panelButtons('corner')}
          {slot('Corner')}
        </div>
        <div class="cards">{slot('Cards')}</div>
        <nav class="sheet bar dock" aria-label="Tools">
          {slot('Dock')}
          <hr />
          {panelButtons('dock')}
        </nav>
        {open && (
          <Card key={open.title} kind="panel" title={open.title} onClose={() => show(undefined)}>
            <open.View />
          </Card>
        )}
      </div>
      {!ended && slot('Layer')}
      <LinkState visit={visit} />
    </>
  );
}
