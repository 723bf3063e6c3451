import { forTab } from '../base/storage';

/** Who comes in and, after a reload, how to put them back where they were. */
export interface Arrival {
  name: string;
  resume?: string | undefined;
  yaw?: number;
}

/** Written only as the page goes, so that a duplicated tab does not take over this one's avatar. */
export function leaveBookmark(world: string, arrival: Arrival): void {
  forTab.write(`bookmark:${world}`, arrival);
}

export function takeBookmark(world: string): Arrival | undefined {
  const arrival = forTab.read<Arrival>(`bookmark:${world}`);
  forTab.write(`bookmark:${world}`, undefined);
  return arrival;
}
