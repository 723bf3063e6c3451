import type { FeatureFactory } from '../world/feature';

export const patient: FeatureFactory = () => ({});
