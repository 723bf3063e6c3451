import { signal } from '@preact/signals';
import { Color } from 'three';
import type { ShaderEdit } from '../scene/shader-edits';

export type Overlay = 'none' | 'strain' | 'level';

export const overlay = signal<Overlay>('none');
/** The strain at the top of the scale. An organ's own weight comes to about a third of it. */
export const MOST_STRAIN = 0.6;
/** They rise in lightness, so they can be told apart without telling hues. */
export const SCALE = ['#34408f', '#2a86a8', '#3fbf8a', '#c3dc48', '#fff2a0'];

/** The colour at a share of the scale. */
export function colourAt(share: number): Color {
  const place = share * (SCALE.length - 1);
  return new Color(SCALE[Math.floor(place)]).lerp(new Color(SCALE[Math.ceil(place)]), place % 1);
}

/** Paints the attribute `reading`, from 0 to 1. `steps` is 0 for no paint, and below 0 for a smooth scale. */
export function overlayEdit(steps: { value: number }): ShaderEdit {
  return {
    key: 'tissue-overlay',
    uniforms: { overlaySteps: steps, overlayScale: { value: SCALE.map((colour) => new Color(colour)) } },
    vertex: {
      declare: 'attribute float reading; varying float overlayShare;',
      after: { begin_vertex: 'overlayShare = reading;' },
    },
    fragment: {
      declare: `uniform float overlaySteps; uniform vec3 overlayScale[${SCALE.length}]; varying float overlayShare;`,
      after: {
        emissivemap_fragment: /* glsl */ `
          if (overlaySteps != 0.0) {
            float share = clamp(overlayShare, 0.0, 1.0);
            if (overlaySteps > 0.0) share = floor(share * overlaySteps + 0.5) / overlaySteps;
            float place = share * ${SCALE.length - 1}.0;
            vec3 paint = mix(overlayScale[int(place)], overlayScale[int(ceil(place))], fract(place));
            // Half of it glows, so that it matches the legend in any light and still shows the shape.
            diffuseColor.rgb = 0.55 * paint;
            totalEmissiveRadiance = 0.4 * paint;
          }
          // Daylight is too even to show a dent, so what faces the eye is lit most, as by a head lamp.
          float lamp = 0.4 + 0.7 * pow(abs(dot(normal, normalize(vViewPosition))), 2.0);
          diffuseColor.rgb *= lamp;
          totalEmissiveRadiance *= lamp;`,
      },
    },
  };
}
