import lift from '../../../server/scripts/examples/lift.js' with { type: 'text' };
import slidingDoor from '../../../server/scripts/examples/sliding-door.js' with { type: 'text' };
import spinner from '../../../server/scripts/examples/spinner.js' with { type: 'text' };

export const LIFT: string = lift;
export const SCRIPT_EXAMPLES: Record<string, string> = {
  Spinner: spinner,
  'Sliding door': slidingDoor,
  Lift: lift,
};

export const SHADER_EXAMPLES: Record<string, string> = {
  Stripes: `// Warning stripes, 15 cm wide.
vec4 shade(vec4 color) {
  float along = localPosition.x + localPosition.y + localPosition.z;
  float stripe = step(0.5, fract(along / 0.3));
  return vec4(mix(vec3(0.15), vec3(1.0, 0.8, 0.1), stripe), color.a);
}
`,
  'Metre grid': `// A line at every whole metre of the world.
vec4 shade(vec4 color) {
  vec3 gap = abs(fract(worldPosition + 0.5) - 0.5) + step(0.9, abs(worldNormal));
  float line = 1.0 - smoothstep(0.01, 0.02, min(gap.x, min(gap.y, gap.z)));
  return vec4(mix(color.rgb, vec3(0.1, 0.4, 0.8), line), color.a);
}
`,
  Pulse: `// Draws the eye: red and back every two seconds.
vec4 shade(vec4 color) {
  float beat = 0.5 + 0.5 * sin(3.14159265 * time);
  return vec4(mix(color.rgb, vec3(0.9, 0.2, 0.2), beat), color.a);
}
`,
};
