import { Ellipsis, Eye, Keyboard, PencilRuler } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { Button } from '../ui/controls';
import { Menu, type MenuItem } from '../ui/Menu';
import type { Panel, Toggle } from './feature';
import type { Visit } from './visit';

function panelsAt(visit: Visit, place: Panel['place']): Panel[] {
  return visit.allowedFeatures.flatMap(({ panel }) => (panel && panel.place === place ? [panel] : []));
}

function PanelButton({ visit, panel }: { visit: Visit; panel: Panel }): VNode {
  const count = panel.badge?.() || undefined;
  return (
    <Button
      kind="quiet"
      icon={panel.icon}
      title={count ? `${panel.title}: ${count} new` : panel.title}
      data-badge={count && Math.min(count, 99)}
      aria-expanded={visit.panel.value === panel.title}
      onClick={() => visit.togglePanel(panel.title)}
    >
      {panel.title}
    </Button>
  );
}

function panelButtons(visit: Visit, place: Panel['place']): VNode[] {
  return panelsAt(visit, place).map((panel) => <PanelButton key={panel.title} visit={visit} panel={panel} />);
}

export function Corner({ visit, children }: { visit: Visit; children: ComponentChildren }): VNode {
  return (
    <div class="sheet bar corner">
      {panelButtons(visit, 'corner')}
      {children}
    </div>
  );
}

/** What is used all the time has a button; the rest is in three menus, so new features do not widen it. */
export function Dock({ visit, children }: { visit: Visit; children: ComponentChildren }): VNode {
  const run = (toggle: Toggle): void => {
    toggle.toggle();
    visit.uncoverScene();
  };
  const toggles = (menu: Toggle['menu']): MenuItem[] =>
    visit.allowedFeatures.flatMap(({ toggle }) =>
      toggle?.menu === menu
        ? [{ ...toggle, shortcut: toggle.key, on: toggle.isOn(), run: () => run(toggle) }]
        : [],
    );
  const more: MenuItem[] = [
    ...panelsAt(visit, undefined).map(({ title, icon }) => ({
      label: title,
      icon,
      run: () => {
        visit.panel.value = title;
      },
    })),
    { label: 'Help', icon: Keyboard, shortcut: '?', run: () => visit.keyboard.trigger('?') },
  ];
  return (
    <nav class="sheet bar dock" aria-label="Toolbar">
      {children}
      <Menu label="View" icon={Eye} items={toggles('View')} />
      <Menu label="Tools" icon={PencilRuler} items={toggles('Tools')} />
      <hr />
      {panelButtons(visit, 'dock')}
      <Menu label="More" icon={Ellipsis} items={more} />
    </nav>
  );
}
