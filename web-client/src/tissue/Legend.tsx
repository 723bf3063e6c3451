import type { VNode } from 'preact';
import { colourAt, MOST_STRAIN, overlay, SCALE } from './overlays';

const STRAIN_MARKS = [0, 1 / 3, 2 / 3, 1];

/** What the overlay's colours mean, for a tissue with this many levels. */
export function Legend({ levels }: { levels: number }): VNode | null {
  if (overlay.value === 'none') return null;
  const strain = overlay.value === 'strain';
  const shares = Array.from({ length: levels }, (_, level) => level / Math.max(levels - 1, 1));
  const bands = shares.map(
    (share, i) => `${colourAt(share).getStyle()} ${(100 * i) / levels}% ${(100 * (i + 1)) / levels}%`,
  );
  const marks = strain
    ? STRAIN_MARKS.map((share) => `${Math.round(100 * share * MOST_STRAIN)}%${share === 1 ? '+' : ''}`)
    : ['Coarsest', 'Finest'];
  return (
    <figure class="tissue-legend" aria-label={strain ? 'Strain' : 'Active level'}>
      <div style={{ background: `linear-gradient(to right, ${(strain ? SCALE : bands).join()})` }} />
      <p class="row spread note">
        {marks.map((mark) => (
          <span key={mark}>{mark}</span>
        ))}
      </p>
      <figcaption class="note">
        {strain
          ? 'How much the tissue is stretched or squeezed.'
          : 'Finer meshes take over where it is touched.'}
      </figcaption>
    </figure>
  );
}
