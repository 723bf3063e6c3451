import { preference } from '../base/storage';
import { connectedPads } from '../gamepad/pads';
import { type MappedPad, type Mapping, PLAIN, readPad, STANDARD } from './pad-mapping';

/** By `Gamepad.id`. */
export const mappings = preference<Record<string, Mapping>>('pad-mappings', {});
export const deadZone = preference('pad-dead-zone', 0.12);
/** In heights of the surface a second. */
export const padSpeed = preference('pad-speed', 0.5);
export const rumbles = preference('pad-rumble', true);

export const currentPad = (): Gamepad | undefined => connectedPads()[0];

export function mappingOf(pad: Gamepad): Mapping {
  return { ...(pad.mapping === 'standard' ? STANDARD : PLAIN), ...mappings.value[pad.id] };
}

export function mappedPad(): MappedPad | undefined {
  const pad = currentPad();
  return pad && readPad(pad, mappingOf(pad), deadZone.value);
}

/** It ends by itself, so a link that goes quiet leaves the pad still. */
export function rumblePad(strength: number, duration: number): void {
  if (!rumbles.value) return;
  currentPad()
    ?.vibrationActuator?.playEffect('dual-rumble', {
      duration,
      strongMagnitude: strength ** 2,
      weakMagnitude: Math.sqrt(strength),
    })
    .catch(() => {});
}
