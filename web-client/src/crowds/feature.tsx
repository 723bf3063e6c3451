import type { FeatureFactory } from '../world/feature';

export const crowds: FeatureFactory = () => ({});
