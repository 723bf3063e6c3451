// The page does all its networking through the SDK.
export * from '../sdk/src/index';
