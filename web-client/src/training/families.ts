import { type Exercise, harder } from '../sdk';
import type { School } from './school';

/** The levels of one exercise, easiest first. To the server each is an exercise of its own. */
export type Family = Exercise[];

function likeness(exercise: Exercise): string {
  const { kind, name, example } = exercise;
  const drawn = kind === 'trace' && !example ? [exercise.path.length, exercise.path[0]] : [];
  return JSON.stringify([kind, name, example, drawn, kind === 'palpation' && exercise.object]);
}

export function familiesOf(exercises: readonly Exercise[]): Family[] {
  const families: Family[] = [];
  const newest = new Map<string, Family>();
  for (const exercise of exercises) {
    let family = newest.get(likeness(exercise));
    if (!family || family.some(({ level }) => level === exercise.level)) {
      family = [];
      families.push(family);
      newest.set(likeness(exercise), family);
    }
    family.push(exercise);
  }
  return families.map((family) => family.sort((a, b) => a.level - b.level));
}

export function atLevel(school: School, { id }: Exercise, level: number): Exercise | undefined {
  const family = familiesOf(school.exercises.value ?? []).find((each) => each.some((one) => one.id === id));
  return family?.find((exercise) => exercise.level === level);
}

/** Makes the level if the world lacks it, which takes an editor. */
export async function provideLevel(school: School, exercise: Exercise, level: number): Promise<Exercise> {
  const known = atLevel(school, exercise, level);
  if (known) return known;
  const made = await school.training.create(harder(exercise, level));
  school.note({ id: made.id, exercise: made });
  return made;
}
