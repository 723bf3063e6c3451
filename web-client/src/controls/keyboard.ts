import type { Intent } from './intent';

/** By `KeyboardEvent.code`, so that the keys lie in the same place on every layout. */
const MOVEMENT = {
  forward: ['KeyW', 'ArrowUp'],
  back: ['KeyS', 'ArrowDown'],
  left: ['KeyA', 'ArrowLeft'],
  right: ['KeyD', 'ArrowRight'],
  run: ['ShiftLeft', 'ShiftRight'],
  jump: ['Space'],
  sink: ['KeyC'],
};
const MOVEMENT_KEYS = new Set(Object.values(MOVEMENT).flat());
const TEXT_FIELDS =
  'input:not([type=checkbox], [type=radio], [type=range]), textarea, select, [contenteditable]';

/** Whether the focused control has a use of its own for this key. */
function belongsToControl({ target, code }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  // After a click the focus may be on the body, though a modal dialog covers the world.
  if (target.closest('dialog') || document.querySelector('dialog:modal')) return true;
  if (code === 'Escape') return false;
  if (code.endsWith('Enter') && target.matches('button, a, input, summary')) return true;
  if (target.matches(TEXT_FIELDS)) return true;
  return code === 'Space'
    ? target.matches('button, summary, input:not([type=range])')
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
        (target as Element)
          .closest?.<HTMLElement>('button, .choice input, .switch input, .slider input')
          ?.blur(),
      { signal },
    );
  }

  bind(shortcuts: Record<string, () => void>): void {
    for (const [key, action] of Object.entries(shortcuts)) this.shortcuts.set(key, action);
  }

  /** Does what a shortcut does, for a button on the screen or on a gamepad. */
  trigger(key: string): void {
    this.shortcuts.get(key)?.();
  }

  get intent(): Intent {
    return {
      ahead: Number(this.holds('forward')) - Number(this.holds('back')),
      left: Number(this.holds('left')) - Number(this.holds('right')),
      run: this.holds('run'),
      jump: this.holds('jump'),
      sink: this.holds('sink'),
    };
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
    } else if (!event.repeat && this.shortcuts.has(event.key?.toLowerCase())) {
      // The shortcut may put the focus in a field, which must not get the key too.
      if (event.key !== 'Escape') event.preventDefault();
      this.trigger(event.key.toLowerCase());
    }
  }

  private change(event: Event, apply: () => void): void {
    if (this.down.size > 0 || event.type === 'keydown') this.beforeChange(event.timeStamp);
    apply();
  }
}
