import { signal } from '@preact/signals';
import { onceFor } from '../base/once-for';
import { messageOf } from '../base/text';
import { type Clip, type Motion, Walks } from '../sdk';
import type { Visit } from '../world/visit';

/** The world's BVH clips, and the one that is open for posing. */
class Clips {
  readonly all = signal<Clip[]>([]);
  readonly open = signal<{ id: string; motion: Motion } | undefined>(undefined);
  readonly busy = signal(false);
  readonly error = signal<string | undefined>(undefined);
  private readonly walks: Walks;

  constructor(visit: Visit) {
    this.walks = new Walks(visit.client);
  }

  refresh(): Promise<void> {
    return this.attempt(async () => {
      this.all.value = await this.walks.list().all();
    });
  }

  choose(id: string): Promise<void> {
    return this.attempt(async () => {
      this.open.value = id ? { id, motion: await this.walks.allFrames(id) } : undefined;
    });
  }

  /** It leaves the crowds' walk as it is. */
  add(file: File): Promise<void> {
    return this.attempt(async () => {
      const clip = await this.walks.upload(file.name, file, { active: false });
      this.all.value = [...this.all.value.filter(({ id }) => id !== clip.id), clip];
      await this.choose(clip.id);
    });
  }

  private async attempt(work: () => Promise<void>): Promise<void> {
    this.busy.value = true;
    this.error.value = undefined;
    try {
      await work();
    } catch (error) {
      this.error.value = messageOf(error);
    }
    this.busy.value = false;
  }
}

export const clipsOf = onceFor((visit: Visit) => new Clips(visit));
