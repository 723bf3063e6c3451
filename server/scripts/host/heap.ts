// QuickJS's own memory limit does not hold in this build, which cannot tell the size of an allocation. So each
// script has a WebAssembly memory to itself, and the limit is on that memory's growth.

const PAGE = 1 << 16;
const MIB = 1 << 20;
export const SCRIPT_MIB = 16;
export const WORLD_MIB = 1024;
/** The least that the module accepts. Pages that are never touched cost nothing. */
export const INITIAL_BYTES = 16 * MIB;
/** Let through after a refusal, so that QuickJS can make an error that has a line number. */
const RESERVE_BYTES = 8 * MIB;
/** Emscripten asks for a generous step, then twice for less. */
const ATTEMPTS = 3;

let worldBytes = 0;

export class Heap {
  readonly memory = new WebAssembly.Memory({
    initial: INITIAL_BYTES / PAGE,
    maximum: (INITIAL_BYTES + SCRIPT_MIB * MIB + RESERVE_BYTES) / PAGE,
  });
  /** Whose limit it has run into. */
  exhausted?: 'script' | 'world';
  private grown = 0;
  private refusals = 0;

  constructor() {
    const grow = this.memory.grow.bind(this.memory);
    this.memory.grow = (pages) => {
      const bytes = pages * PAGE;
      if (!this.exhausted) this.refuseIfOver(bytes);
      const before = grow(pages);
      this.refusals = 0;
      this.grown += bytes;
      worldBytes += bytes;
      return before;
    };
  }

  private refuseIfOver(bytes: number): void {
    const ownLimit = this.grown + bytes > SCRIPT_MIB * MIB;
    if (!ownLimit && worldBytes + bytes <= WORLD_MIB * MIB) return;
    if (++this.refusals === ATTEMPTS) this.exhausted = ownLimit ? 'script' : 'world';
    throw new RangeError('The heap is full');
  }

  release(): void {
    worldBytes -= this.grown;
    this.grown = 0;
  }
}
