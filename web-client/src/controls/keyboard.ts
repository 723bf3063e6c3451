/** By `KeyboardEvent.code`, so that the keys lie in the same place on every layout. */
const MOVEMENT = {
  forward: ['KeyW', 'ArrowUp'],
  back: ['KeyS', 'ArrowDown'],
  left: ['KeyA', 'ArrowLeft'],
  right: ['KeyD', 'ArrowRight'],
  run: ['ShiftLeft', 'ShiftRight'],
  jump: ['Space'],
};
const MOVEMENT_KEYS = new Set(Object.values(MOVEMENT).flat());
const TEXT_FIELDS = 'input:not([type=checkbox], [type=radio]), textarea, select, [contenteditable]';

/** Whether the focused control has a use of its own for this key. */
function belongsToControl({ target, code }: KeyboardEvent): boolean {
  if (!(target instanceof Element) || code === 'Escape') return false;
  if (target.matches(TEXT_FIELDS)) return true;
  return code === 'Space'
    ? target.matches('button, input')
    : code.startsWith('Arrow') && target.matches('input');
}

/** Which movement keys are down, and the single-key shortcuts. */
export class Keyboard {
  /** Called with the time of a press or release, just before it takes effect. */
  beforeChange: (time: number) => void = () => {};
  private readonly down = new Set<string>();
  private readonly shortcuts = new Map<string, () => void>();

  constructor(signal: AbortSignal) {
    const releaseAll = (event: Event): void => this.change(event, () => this.down.clear());
    addEventListener('keydown', (event) => this.press(event), { signal });
    addEventListener('keyup', (event) => this.change(event, () => this.down.delete(event.code)), { signal });
    // After any of these, the release of a held key may never be reported.
    for (const type of ['blur', 'contextmenu']) addEventListener(type, releaseAll, { signal });
    document.addEventListener('visibilitychange', releaseAll, { signal });
    addEventListener(
      'focusin',
      (event) => (event.target as Element).matches?.(TEXT_FIELDS) && releaseAll(event),
      { signal },
    );
    // A clicked button gives up the focus, so that Space jumps and does not press it again.
    addEventListener(
      'click',
      ({ detail, target }) =>
        detail > 0 &&
        (target as Element).closest?.<HTMLElement>('button, .choice input, .switch input')?.blur(),
      { signal },
    );
  }

  bind(shortcuts: Record<string, () => void>): void {
    for (const [key, action] of Object.entries(shortcuts)) this.shortcuts.set(key, action);
  }

  holds(action: keyof typeof MOVEMENT): boolean {
    return MOVEMENT[action].some((code) => this.down.has(code));
  }

  private press(event: KeyboardEvent): void {
    // macOS reports no releases while Command is down.
    if (event.metaKey) this.change(event, () => this.down.clear());
    if (event.ctrlKey || event.metaKey || event.altKey || belongsToControl(event)) return;
    if (MOVEMENT_KEYS.has(event.code)) {
      event.preventDefault();
      if (!this.down.has(event.code)) this.change(event, () => this.down.add(event.code));
    } else if (!event.repeat) {
      this.shortcuts.get(event.key?.toLowerCase())?.();
    }
  }

  private change(event: Event, apply: () => void): void {
    if (this.down.size > 0 || event.type === 'keydown') this.beforeChange(event.timeStamp);
    apply();
  }
}
