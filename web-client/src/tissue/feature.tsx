import type { FeatureFactory } from '../world/feature';

export const tissue: FeatureFactory = () => ({});
