export interface Quality {
  /** Drawn pixels for each CSS pixel, at most. */
  pixelRatio: number;
  shadowSize: number;
  /** Without these, shadows are redrawn only when the scenery changes, and people get a soft spot. */
  livingShadows: boolean;
  ambientOcclusion: boolean;
  /** Multiplies the distances at which figures lose detail. */
  figureDetail: number;
}

const LEVELS: Quality[] = [
  { pixelRatio: 2, shadowSize: 4096, livingShadows: true, ambientOcclusion: true, figureDetail: 1 },
  { pixelRatio: 1.5, shadowSize: 2048, livingShadows: true, ambientOcclusion: false, figureDetail: 1 },
  { pixelRatio: 1, shadowSize: 2048, livingShadows: false, ambientOcclusion: false, figureDetail: 0.6 },
  { pixelRatio: 0.75, shadowSize: 2048, livingShadows: false, ambientOcclusion: false, figureDetail: 0.4 },
  { pixelRatio: 0.5, shadowSize: 1024, livingShadows: false, ambientOcclusion: false, figureDetail: 0.3 },
];

export type QualityChoice = 'auto' | 'high' | 'medium' | 'low';
const CHOSEN_LEVEL = { high: 0, medium: 2, low: LEVELS.length - 1 };
const SOFTWARE_LEVEL = 2;

// The lower the level, the more another step costs the picture, so the slower frames must be first.
const SLOW_SECONDS = [1 / 42, 1 / 28, 1 / 22, 1 / 14];
const FAST_SECONDS = 1 / 55;
const WINDOW_SECONDS = 1.5;
const WINDOW_FRAMES = 5;
const FIRST_PATIENCE = 8;

/** Picks a quality level from the times that frames take. */
export class QualityGovernor {
  private level: number;
  private choice: QualityChoice = 'auto';
  private frames: number[] = [];
  private elapsed = 0;
  private fastWindows = 0;
  private patience = FIRST_PATIENCE;
  private readonly best: number;

  constructor(software: boolean) {
    this.best = software ? SOFTWARE_LEVEL : 0;
    this.level = this.best;
  }

  get quality(): Quality {
    return LEVELS[this.choice === 'auto' ? this.level : CHOSEN_LEVEL[this.choice]];
  }

  /** While nothing moves there is time for the pixels that slow frames gave up. */
  get stillPixelRatio(): number {
    return this.choice === 'auto' ? LEVELS[this.best].pixelRatio : this.quality.pixelRatio;
  }

  choose(choice: QualityChoice): void {
    this.choice = choice;
  }

  record(seconds: number): void {
    if (this.choice !== 'auto') return;
    this.frames.push(seconds);
    this.elapsed += seconds;
    if (this.elapsed < WINDOW_SECONDS || this.frames.length < WINDOW_FRAMES) return;
    // The median ignores the odd long frame, such as a shader being compiled.
    const median = this.frames.sort((a, b) => a - b)[this.frames.length >> 1];
    this.frames = [];
    this.elapsed = 0;
    this.fastWindows = median < FAST_SECONDS ? this.fastWindows + 1 : 0;
    if (this.level < LEVELS.length - 1 && median > SLOW_SECONDS[this.level]) {
      this.level++;
    } else if (this.level > this.best && this.fastWindows >= this.patience) {
      // Each try at a higher level waits longer, so that the picture does not keep flipping.
      this.level--;
      this.fastWindows = 0;
      this.patience *= 4;
    }
  }
}
