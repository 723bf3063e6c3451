import { Lock, Upload } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';

/** Takes files dropped anywhere on the page, and says so while they hover. */
export function DropZone({
  allowed,
  onDrop,
}: {
  allowed: boolean;
  onDrop: (data: DataTransfer) => void;
}): VNode | null {
  const [hovering, setHovering] = useState(false);
  useEffect(() => {
    const stop = new AbortController();
    // Entering a child comes before leaving its parent, so only a count tells when the page is left.
    let depth = 0;
    const listen = (type: 'dragenter' | 'dragleave' | 'drop', depthAfter: () => number): void => {
      const handle = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        depth = depthAfter();
        setHovering(depth > 0);
        if (type === 'drop') onDrop(event.dataTransfer);
      };
      addEventListener(type, handle, { signal: stop.signal });
    };
    listen('dragenter', () => depth + 1);
    listen('dragleave', () => Math.max(depth - 1, 0));
    listen('drop', () => 0);
    return () => stop.abort();
  }, []);
  if (!hovering) return null;
  return (
    <div class="drop-zone">
      <div class="sheet stack">
        {allowed ? <Upload aria-hidden /> : <Lock aria-hidden />}
        <h2>{allowed ? 'Drop to import' : 'Visitors cannot import'}</h2>
        <p class="note">
          {allowed
            ? 'glTF, GLB, OBJ, STL, PLY, DAE, FBX, 3MF, IFC or Gmsh; a ZIP or a folder with textures or a patient; a BVH clip'
            : 'Ask the owner for an editor’s link.'}
        </p>
      </div>
    </div>
  );
}
