import { signal } from '@preact/signals';
import { onceFor } from '../base/once-for';
import { newPairingSecret, Pairing, type Session } from '../sdk';
import type { Visit } from '../world/visit';
import { handOf } from './hand';

/** A phone repeats itself several times in this while, so one that does not has lost its link. */
const SILENCE_MS = 1000;

export type PhoneState =
  { status: 'none' | 'asking' | 'paired' | 'away' } | { status: 'waiting'; link: string };

export const isLoopback = (link: string): boolean =>
  /^(localhost|127\.[\d.]+|\[::1\])$/.test(new URL(link).hostname);

/** The page's side of a paired phone. */
class Phone {
  readonly state = signal<PhoneState>({ status: 'none' });
  private pairing: Pairing | undefined;
  private session: Session | undefined;
  private silence: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly visit: Visit) {
    visit.connection.on('welcome', () => {
      if (this.pairing && this.session !== visit.connection.session) this.offer(this.pairing.code);
    });
    visit.onLeave(() => this.unpair());
  }

  async pair(): Promise<void> {
    this.state.value = { status: 'asking' };
    this.offer(await newPairingSecret());
  }

  unpair(): void {
    this.pairing?.close();
    this.pairing = undefined;
    this.state.value = { status: 'none' };
    this.letGo();
  }

  buzz(strength: number): void {
    this.pairing?.buzz(strength);
  }

  private letGo(): void {
    clearTimeout(this.silence);
    const tool = handOf(this.visit).tool.peek();
    if (tool?.point?.source === 'phone') tool.input.letGo();
  }

  private offer(code: string): void {
    this.pairing?.close();
    this.session = this.visit.connection.session;
    this.pairing = new Pairing(this.session, code);
    this.pairing.on('waiting', ({ origin }) => {
      if (this.state.value.status !== 'asking') return;
      const here = location.origin + location.pathname;
      const fragment = new URLSearchParams({ world: this.visit.client.name, pair: code });
      const page = isLoopback(here) ? `${origin.replace(/\/$/, '')}/` : here;
      this.state.value = { status: 'waiting', link: `${page}#${fragment}` };
    });
    this.pairing.on('connected', (connected) => {
      if (connected) this.state.value = { status: 'paired' };
      else if (this.state.value.status === 'paired') this.state.value = { status: 'away' };
      if (!connected) this.letGo();
    });
    this.pairing.on('steer', (steering) => {
      clearTimeout(this.silence);
      this.silence = setTimeout(() => this.letGo(), SILENCE_MS);
      handOf(this.visit).tool.peek()?.input.steerByPhone(steering);
    });
  }
}

export const phoneOf = onceFor((visit: Visit) => new Phone(visit));
