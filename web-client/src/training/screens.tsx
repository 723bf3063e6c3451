/** The part of training that is loaded when first needed. */
import type { VNode } from 'preact';
import { Practice } from './practice/Practice';
import { ReplayScreen } from './ReplayScreen';
import type { School } from './school';

export { Desk } from './desk/Desk';

export function FullScreen({ school }: { school: School }): VNode | null {
  const [id, watched] = [school.replaying.value, school.practice.value];
  const exercise = school.find(watched?.exercise);
  if (id) return <ReplayScreen key={id} school={school} id={id} />;
  return watched && exercise ? <Practice key={watched.id} {...{ school, watched, exercise }} /> : null;
}
