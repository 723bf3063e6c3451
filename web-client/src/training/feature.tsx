import type { FeatureFactory } from '../world/feature';

export const training: FeatureFactory = () => ({});
