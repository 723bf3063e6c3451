import { Check, type LucideIcon } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Button } from './controls';

export interface MenuItem {
  label: string;
  icon: LucideIcon;
  shortcut?: string | undefined;
  /** Left out for an item that is not a switch. */
  on?: boolean;
  run(): void;
}

interface MenuProps {
  label: string;
  icon: LucideIcon;
  items: MenuItem[];
}

/** A button in the dock that unfolds upwards. Arrows move through it, and Escape folds it. */
export function Menu({ label, icon, items }: MenuProps): VNode {
  const [open, setOpen] = useState(false);
  const root = useRef<HTMLDivElement>(null);
  const buttons = (): HTMLElement[] => [...(root.current?.querySelectorAll('button') ?? [])];
  useLayoutEffect(() => {
    if (!open) return undefined;
    buttons()[1]?.focus();
    const closeFromOutside = ({ target }: Event): void => {
      if (!root.current?.contains(target as Node)) setOpen(false);
    };
    const listening = new AbortController();
    for (const type of ['pointerdown', 'focusin'])
      addEventListener(type, closeFromOutside, { capture: true, signal: listening.signal });
    return () => listening.abort();
  }, [open]);

  const close = (byKeyboard: boolean): void => {
    if (byKeyboard) buttons()[0].focus();
    setOpen(false);
  };
  const navigate = (event: KeyboardEvent): void => {
    if (!open) return;
    const choices = buttons().slice(1);
    const at = choices.indexOf(document.activeElement as HTMLElement);
    const next = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (next !== undefined) choices.at(next % choices.length)?.focus();
    else if (event.key === 'Escape') close(true);
    else return;
    event.preventDefault();
    event.stopPropagation();
  };

  return (
    <div class="menu" ref={root}>
      <Button
        kind="quiet"
        icon={icon}
        title={label}
        aria-haspopup="menu"
        aria-expanded={open}
        onClick={() => setOpen(!open)}
        onKeyDown={navigate}
      >
        {label}
      </Button>
      {open && (
        <div class="sheet" role="menu" aria-label={label} onKeyDown={navigate}>
          {items.map(({ label: name, icon: Icon, shortcut, on, run }) => (
            <button
              key={name}
              type="button"
              tabIndex={-1}
              aria-keyshortcuts={shortcut}
              {...(on === undefined
                ? { role: 'menuitem' }
                : { role: 'menuitemcheckbox', 'aria-checked': on })}
              onClick={({ detail }) => {
                close(detail === 0);
                run();
              }}
            >
              <Icon aria-hidden />
              <span class="grow">{name}</span>
              {on && <Check aria-hidden />}
              {shortcut && <kbd aria-hidden>{shortcut.toUpperCase()}</kbd>}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
