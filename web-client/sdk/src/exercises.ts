/** Exercises, attempts and results. */
import { Emitter } from './emitter.js';
import type * as Api from './exercise-types.js';
import type { CallOptions } from './http.js';
import { type Caller, Listing } from './listing.js';
import type { WorldClient } from './rest.js';
import type { Session } from './session.js';

export * from './exercise-maths.js';
export type * from './exercise-types.js';

/** A new secret. Whoever gives it is the same trainee, under any name, avatar or invite. On Node 18, which has no
 * global `crypto`, use `randomUUID` from node:crypto instead. */
export function newTraineeKey(): string {
  const words = [...crypto.getRandomValues(new Uint32Array(4))];
  return words.map((word) => word.toString(16).padStart(8, '0')).join('');
}

export interface TrainingOptions {
  /** Without one, a session is its avatar and a bare token is its invite. */
  key?: string | undefined;
  /** For live attempts and events. */
  session?: Session | undefined;
}

export interface TrainingEvents {
  /** Yours, or for an owner anyone's: at each change of state. */
  attempt: Api.Attempt;
  /** Twenty a second while any is live. */
  progress: Api.AttemptProgress[];
  signal: Api.DetectorSignal & { attempt: string };
  /** `exercise` is null once deleted. */
  exercise: { id: string; exercise: Api.Exercise | null };
  /** All of a person's attempts, or the one named. */
  erased: { person: string; attempt?: string };
}

type Message =
  | { type: 'attempt'; attempt: Api.Attempt }
  | { type: 'progress'; attempts: Api.AttemptProgress[] }
  | ({ type: 'signal' } & TrainingEvents['signal'])
  | ({ type: 'exercise' } & TrainingEvents['exercise'])
  | ({ type: 'erased' } & TrainingEvents['erased']);

export interface AttemptFilter {
  exercise?: string | undefined;
  /** A person's id, or `me`. */
  person?: string | undefined;
  order?: 'asc' | 'desc' | undefined;
}

export type People = string[] | 'all';

/** One world's exercises, as one person sees them. */
export class Training extends Emitter<TrainingEvents> {
  /** Your id as a trainee, once the session has been welcomed. */
  person: string | undefined;
  /** Your attempt that is under way. */
  current: Api.Attempt | undefined;

  readonly #world: WorldClient;
  readonly #options: TrainingOptions;
  readonly #caller: Caller = { json: (...call) => this.#json(...call) };
  readonly #stopListening: (() => void)[] = [];

  constructor(world: WorldClient, options: TrainingOptions = {}) {
    super();
    this.#world = world;
    this.#options = options;
    const { session } = options;
    if (!session) return;
    this.#stopListening = [
      session.on('message', (message) => this.#hear(message as Message)),
      session.on('welcome', () => this.#introduce(session)),
    ];
    if (session.status === 'live') this.#introduce(session);
  }

  close(): void {
    for (const stop of this.#stopListening) stop();
    this.#options.session?.send({ type: 'watch', exercises: false });
  }

  examples(): Promise<Api.ExerciseExample[]> {
    return new Listing<Api.ExerciseExample>(this.#caller, '/exercise-examples').all();
  }

  /** What `create({example, level})` would make, less its id and anything hidden. */
  preview(example: string, level?: number): Promise<Api.Exercise> {
    return this.#json('GET', at('exercise-examples', example), { query: { level } });
  }

  create(spec: Api.ExerciseSpec): Promise<Api.Exercise> {
    return this.#json('POST', '/exercises', { body: spec });
  }

  list(): Promise<Api.Exercise[]> {
    return new Listing<Api.Exercise>(this.#caller, '/exercises').all();
  }

  get(id: string): Promise<Api.Exercise> {
    return this.#json('GET', at('exercises', id));
  }

  update(
    id: string,
    change: Pick<Api.ExerciseSpec, 'name' | 'aids' | 'colour' | 'sound'>,
  ): Promise<Api.Exercise> {
    return this.#json('PATCH', at('exercises', id), { body: change });
  }

  /** Its attempts go with it. */
  remove(id: string): Promise<void> {
    return this.#json('DELETE', at('exercises', id));
  }

  fitSound(measurements: Api.SoundMeasurement[]): Promise<Api.SoundFit> {
    return this.#json('POST', '/sound-fits', { body: { measurements } });
  }

  record(exercise: string, samples: Api.SampleRow[], name?: string): Promise<Api.Attempt> {
    return this.#json('POST', `${at('exercises', exercise)}/attempts`, { body: { samples, name } });
  }

  /** With no `people`, for yourself. */
  start(exercise: string, people?: People): Promise<Api.Attempt[]> {
    return this.#order(`${at('exercises', exercise)}/start`, people);
  }

  stop(exercise: string, people?: People): Promise<Api.Attempt[]> {
    return this.#order(`${at('exercises', exercise)}/stop`, people);
  }

  /** Marks the place of your latest pose. */
  mark(): void {
    this.#options.session?.send({ type: 'mark' });
  }

  attempts(filter: AttemptFilter = {}): Listing<Api.Attempt> {
    return new Listing(this.#caller, '/attempts', { ...filter });
  }

  attempt(id: string): Promise<Api.Attempt> {
    return this.#json('GET', at('attempts', id));
  }

  /** `rate` is in samples a second. */
  replay(id: string, rate?: number): Promise<Api.Replay> {
    return this.#json('GET', `${at('attempts', id)}/replay`, { query: { rate } });
  }

  samples(id: string): Listing<Api.SampleRow> {
    return new Listing(this.#caller, `${at('attempts', id)}/samples`);
  }

  rescore(id: string): Promise<Api.Attempt & { same: boolean }> {
    return this.#json('POST', `${at('attempts', id)}/rescore`);
  }

  removeAttempt(id: string): Promise<void> {
    return this.#json('DELETE', at('attempts', id));
  }

  trainees(): Promise<Api.Trainee[]> {
    return new Listing<Api.Trainee>(this.#caller, '/trainees').all();
  }

  trainee(id = 'me'): Promise<Api.Trainee & { progress: Api.ExerciseProgress[] }> {
    return this.#json('GET', at('trainees', id));
  }

  /** Deletes a person's records for good. */
  erase(person: string): Promise<void> {
    return this.#json('DELETE', at('trainees', person));
  }

  /** The CSV has a byte-order mark, for Excel. */
  async export(format: 'csv' | 'xapi', filter: AttemptFilter = {}): Promise<Blob> {
    const query = { ...filter, format, bom: format === 'csv' || undefined, trainee: this.#key };
    return (await this.#world.http.call('GET', `${this.#world.path}/attempts`, { query })).blob();
  }

  /** An avatar's own key is its `resume` token. */
  get #key(): string | undefined {
    return this.#options.key ?? this.#options.session?.welcome?.resume;
  }

  #json<Answer>(method: string, path: string, options: CallOptions = {}): Promise<Answer> {
    const query = { ...options.query, trainee: this.#key };
    return this.#world.http.json(method, this.#world.path + path, { ...options, query });
  }

  /** Over the socket if there is one, so that it takes its turn after the poses already sent. */
  async #order(path: string, people: People | undefined): Promise<Api.Attempt[]> {
    type Answer = { items: Api.Attempt[] };
    const { session } = this.#options;
    if (session?.status !== 'live')
      return (await this.#json<Answer>('POST', path, { body: { people } })).items;
    return (await session.request<Answer>('POST', this.#world.path + path, { people })).body.items;
  }

  #introduce(session: Session): void {
    this.current = undefined;
    session.send({ type: 'watch', exercises: true });
    session.send({ type: 'trainee', key: this.#key });
  }

  #hear(message: Message | { type: 'trainee'; person: string }): void {
    if (message.type === 'trainee') this.person = message.person;
    else if (message.type === 'attempt') this.#hearAttempt(message.attempt);
    else if (message.type === 'progress') this.emit('progress', message.attempts);
    else if (message.type === 'signal') this.emit('signal', message);
    else if (message.type === 'exercise') this.emit('exercise', message);
    else if (message.type === 'erased') this.emit('erased', message);
  }

  #hearAttempt(attempt: Api.Attempt): void {
    if (attempt.person === this.person && attempt.state !== 'done') this.current = attempt;
    else if (attempt.id === this.current?.id) this.current = undefined;
    this.emit('attempt', attempt);
  }
}

function at(collection: string, id: string): string {
  return `/${collection}/${encodeURIComponent(id)}`;
}
