import { signal } from '@preact/signals';
import { onceFor } from '../base/once-for';
import { messageOf } from '../base/text';
import { Walks } from '../sdk';
import type { Visit } from '../world/visit';
import { PANEL } from './study';

export const latestUpload = onceFor((_: Visit) =>
  signal<{ busy: boolean; error?: string } | undefined>(undefined),
);

/** Has a BVH walk drive the figures, and shows how that went in the Crowds panel. */
export async function uploadWalk(visit: Visit, file: File): Promise<void> {
  const upload = latestUpload(visit);
  visit.panel.value = PANEL;
  upload.value = { busy: true };
  try {
    await new Walks(visit.client).upload(file.name, file, { active: true });
    upload.value = { busy: false };
  } catch (error) {
    upload.value = { busy: false, error: messageOf(error) };
  }
}
