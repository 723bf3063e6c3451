import { signal } from '@preact/signals';

/** While true, what is pressed is being given a meaning, and must do nothing else. */
export const padIsBeingMapped = signal(false);

/** Every gamepad and joystick, the one last used first. */
export function connectedPads(): Gamepad[] {
  // A hidden page is told of no changes, so a stick would seem to stay pushed.
  if (document.hidden) return [];
  try {
    const pads = navigator.getGamepads().filter((pad): pad is Gamepad => Boolean(pad));
    return pads.sort((a, b) => b.timestamp - a.timestamp);
  } catch {
    // Not offered over plain HTTP in some browsers, nor in some frames.
    return [];
  }
}
