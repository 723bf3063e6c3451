import type { Moment } from '../moment';

export type Pen = CanvasRenderingContext2D;

/** In CSS pixels, with the device's pixels for each. */
export interface Size {
  width: number;
  height: number;
  ratio: number;
}

/** The apparatus of one exercise, as drawn on one canvas. */
export interface Bench {
  paint(pen: Pen, size: Size, moment: Moment): void;
  /** Set by the view, for a bench that can change between moments. */
  onChange?: (() => void) | undefined;
  dispose?(): void;
}

export const COLOURS = {
  ink: '#1c262b',
  good: '#14635c',
  start: '#0f9454',
  fair: '#e08a00',
  bad: '#e5326e',
  hands: ['#1673d1', '#f29a0e'],
};

/** Below this width a canvas is a thumbnail, and goes without words. */
export const THUMBNAIL_PIXELS = 330;
