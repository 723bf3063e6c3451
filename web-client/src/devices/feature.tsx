import type { FeatureFactory } from '../world/feature';

export const devices: FeatureFactory = () => ({});
