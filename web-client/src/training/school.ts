import { batch, type Signal, signal } from '@preact/signals';
import { forBrowser } from '../base/storage';
import { messageOf } from '../base/text';
import {
  type Attempt,
  type AttemptProgress,
  type Exercise,
  newTraineeKey,
  type Session,
  Training,
  type TrainingEvents,
} from '../sdk';
import type { Visit } from '../world/visit';
import { type Moment, placeOf, type Step, trailOf, UNTOUCHED } from './moment';
import { Recording } from './recording';

/** One person's latest attempt of this visit, as it goes. */
export interface Watched {
  id: string;
  exercise: string;
  name: string;
  progress: Signal<AttemptProgress | undefined>;
  moment: Signal<Moment>;
  /** Once it is over. */
  outcome: Signal<Attempt | undefined>;
}

/** One for each name typed in this browser, so that people who share a computer keep their results apart. */
export function traineeKey(visit: Visit): string {
  const slot = `trainee:${visit.connection.world.peek().id}:${visit.name.trim().toLowerCase()}`;
  const key = forBrowser.read<string>(slot) ?? newTraineeKey();
  forBrowser.write(slot, key);
  return key;
}

/** The world's exercises and the attempts under way, as signals. */
export class School {
  training: Training;
  /** Undefined until loaded. */
  readonly exercises = signal<readonly Exercise[] | undefined>(undefined);
  readonly error = signal<string | undefined>(undefined);
  /** By person: yourself or, for an instructor, everyone. */
  readonly watched = signal<ReadonlyMap<string, Watched>>(new Map());
  /** Your own attempt, while its screen is open. */
  readonly practice = signal<Watched | undefined>(undefined);
  /** The id of the attempt that is being replayed. */
  readonly replaying = signal<string | undefined>(undefined);
  /** Goes up whenever the stored results change. */
  readonly revision = signal(0);
  private session: Session;
  /** Counts news of exercises, which a list that was asked for earlier may lack. */
  private news = 0;

  constructor(readonly visit: Visit) {
    const { connection } = visit;
    this.session = connection.session;
    this.training = this.enrol();
    connection.on('welcome', () => {
      if (this.session !== connection.session) {
        this.session = connection.session;
        this.training = this.enrol();
      }
      this.catchUp();
    });
  }

  get instructs(): boolean {
    return this.visit.may('owner');
  }

  find(id: string | undefined): Exercise | undefined {
    return this.exercises.value?.find((exercise) => exercise.id === id);
  }

  /** Shows an answer before the stream brings the same. */
  note({ id, exercise }: TrainingEvents['exercise']): void {
    const known = this.exercises.peek() ?? [];
    this.news++;
    if (!exercise) {
      this.exercises.value = known.filter((each) => each.id !== id);
      this.forget((_, watched) => watched.exercise === id);
    } else if (known.some((each) => each.id === id)) {
      this.exercises.value = known.map((each) => (each.id === id ? exercise : each));
    } else {
      this.exercises.value = [...known, exercise];
    }
  }

  private enrol(): Training {
    const training = new Training(this.visit.client, { key: traineeKey(this.visit), session: this.session });
    training.on('exercise', (news) => this.note(news));
    training.on('attempt', (attempt) => this.hearAttempt(attempt));
    training.on('progress', (all) => {
      batch(() => {
        for (const progress of all) this.hearProgress(progress);
      });
    });
    training.on('erased', ({ person, attempt }) =>
      this.forget((whose, { id }) => whose === person && (attempt ?? id) === id),
    );
    return training;
  }

  /** Anything may have happened while the link was down. */
  private async catchUp(): Promise<void> {
    for (const { id, outcome } of this.watched.peek().values()) {
      if (outcome.peek()) continue;
      this.training.attempt(id).then(
        (attempt) => attempt.state === 'done' && this.isWatched(attempt) && this.hearAttempt(attempt),
        (problem) => problem.status === 404 && this.forget((_, watched) => watched.id === id),
      );
    }
    try {
      for (let asked = -1; asked !== this.news; ) {
        asked = this.news;
        this.exercises.value = await this.training.list();
      }
      this.error.value = undefined;
      this.revision.value++;
    } catch (error) {
      this.error.value = messageOf(error);
    }
  }

  private isWatched({ id, person }: Attempt): boolean {
    return this.watched.peek().get(person)?.id === id;
  }

  private hearAttempt(attempt: Attempt): void {
    if (attempt.state !== 'done') {
      const watched = this.watch(attempt);
      if (attempt.person !== this.training.person) return;
      this.replaying.value = undefined;
      this.practice.value = watched;
      return;
    }
    this.revision.value++;
    if (!this.isWatched(attempt)) return;
    const { outcome, moment } = this.watch(attempt);
    outcome.value = attempt;
    this.showEnd(attempt, moment);
  }

  /** The stream stops a little short of the end, and cuts a quick hand's corners. */
  private async showEnd({ id, kind, samples }: Attempt, moment: Signal<Moment>): Promise<void> {
    const replay = samples > 0 && (await this.training.replay(id).catch(() => undefined));
    if (!replay) return;
    const { trail, steps: _, ...end } = new Recording(replay).at(Infinity);
    // Only the live trail has the detector's colours.
    moment.value = { ...moment.peek(), ...end, ...(kind !== 'sweep' && { trail }) };
  }

  private hearProgress(progress: AttemptProgress): void {
    const known = this.watched.peek().get(progress.person);
    if (known?.id === progress.id ? known.outcome.peek() : progress.state === 'done') return;
    const { moment, progress: latest } = this.watch(progress);
    const { tools, pieces, along, marks = [], time, state, signal: sound } = progress;
    const trail = moment.peek().trail as Step[];
    if (tools[0] && state !== 'waiting' && !pieces)
      trail.push({ time, position: tools[0].position, colour: sound?.colour });
    if (!latest.peek()) this.fillIn(progress, moment);
    latest.value = progress;
    moment.value = { ...moment.peek(), tools, pieces, along, marks: marks.map(placeOf) };
  }

  /** What the stream does not bring: the part that was missed and, for an instructor, what is hidden. */
  private async fillIn({ id, person, time }: AttemptProgress, moment: Signal<Moment>): Promise<void> {
    const oversees = this.instructs && this.training.person !== undefined && person !== this.training.person;
    if (time < 1 && !oversees) return;
    const replay = await this.training.replay(id, 20).catch(() => undefined);
    if (!replay) return;
    const missed = trailOf(replay).filter((step) => step.time < time);
    const trail = [...missed, ...moment.peek().trail];
    moment.value = { ...moment.peek(), trail, hidden: oversees ? replay.targets : undefined };
  }

  private watch({ id, exercise, person, name }: Attempt | AttemptProgress): Watched {
    const known = this.watched.peek().get(person);
    if (known?.id === id) return known;
    const moment = signal<Moment>({ ...UNTOUCHED, trail: [] });
    const watched = { id, exercise, name, moment, progress: signal(undefined), outcome: signal(undefined) };
    this.watched.value = new Map(this.watched.peek()).set(person, watched);
    return watched;
  }

  private forget(isGone: (person: string, watched: Watched) => boolean): void {
    const kept = [...this.watched.peek()].filter((entry) => !isGone(...entry));
    this.watched.value = new Map(kept);
    if (!kept.some(([, watched]) => watched === this.practice.peek())) this.practice.value = undefined;
    this.revision.value++;
  }
}
