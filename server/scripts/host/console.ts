import { type Level, MAX_LINE } from '../guest/protocol';
import { type Address, sendText } from './wire';

const BURST_LINES = 100;
const LINES_A_SECOND = 10;

/** One script's console, which cuts a flood short. */
export class Console {
  private room = BURST_LINES;
  private flooded = false;

  constructor(private readonly address: Address) {}

  earn(seconds: number): void {
    this.room = Math.min(BURST_LINES, this.room + seconds * LINES_A_SECOND);
    if (this.room === BURST_LINES) this.flooded = false;
  }

  write(level: Level, text: string): void {
    if (this.room >= 1) {
      this.room--;
      sendText(level, this.address, text.slice(0, MAX_LINE));
    } else if (!this.flooded) {
      this.flooded = true;
      sendText(
        'warn',
        this.address,
        `Too many lines: only ${LINES_A_SECOND} a second are shown from here on.`,
      );
    }
  }
}
