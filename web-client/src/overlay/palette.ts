import { Color } from 'three';

/** The style sheet has the same colours, for the legends. */
export const PALETTE = {
  box: new Color('#1673d1'),
  triangles: new Color('#9348e0'),
  refined: new Color('#12b364'),
  opening: new Color('#ffffff'),
  ghost: new Color('#e5326e'),
  contact: new Color('#f29a0e'),
};
