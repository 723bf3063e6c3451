/** What a person asks of their avatar or of the flying camera. Each direction runs from -1 to 1. */
export interface Intent {
  ahead: number;
  left: number;
  run: boolean;
  /** Rises, in flight. */
  jump: boolean;
  sink: boolean;
}

export const IDLE: Intent = { ahead: 0, left: 0, run: false, jump: false, sink: false };

/** Two devices at once are no faster than one. */
export function combined(intents: Intent[]): Intent {
  const ahead = intents.reduce((sum, intent) => sum + intent.ahead, 0);
  const left = intents.reduce((sum, intent) => sum + intent.left, 0);
  const excess = Math.max(Math.hypot(ahead, left), 1);
  const any = (name: 'run' | 'jump' | 'sink'): boolean => intents.some((intent) => intent[name]);
  return {
    ahead: ahead / excess,
    left: left / excess,
    run: any('run'),
    jump: any('jump'),
    sink: any('sink'),
  };
}

export function isWalking({ ahead, left }: Intent): boolean {
  return ahead !== 0 || left !== 0;
}
