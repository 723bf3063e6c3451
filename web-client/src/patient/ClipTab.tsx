import { Pause, Play, Upload } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { type Motion, poseFromClip } from '../sdk';
import { Alert, Button, IconButton } from '../ui/controls';
import { Slider } from '../ui/Slider';
import { clipsOf } from './clips';
import type { TabProps } from './examination';

const BEAT_MS = 25;

function Player({ poser, object, shape, motion }: TabProps & { motion: Motion }): VNode {
  const [frame, setFrame] = useState(0);
  const [playing, setPlaying] = useState(false);
  const { bones } = shape.rig;
  const count = motion.frames.length;
  const show = (index: number): void => {
    setFrame(index);
    poser.show(object, poseFromClip(bones, motion, index));
  };
  useEffect(() => {
    if (!playing) return undefined;
    const [began, round] = [performance.now(), poser.cancellations];
    const beat = (): void => {
      if (round !== poser.cancellations) setPlaying(false);
      else show((frame + Math.floor((performance.now() - began) / (1000 * motion.frame_time))) % count);
    };
    const timer = setInterval(beat, BEAT_MS);
    return () => {
      clearInterval(timer);
      if (round === poser.cancellations) poser.commit('pose from a clip');
    };
  }, [playing]);
  if (
    Object.keys(poseFromClip(bones, motion, count - 1)).length === 0 &&
    Object.keys(poseFromClip(bones, motion, count >> 1)).length === 0
  )
    return (
      <Alert>This clip turns none of this patient’s bones: neither its limbs nor its names match.</Alert>
    );
  return (
    <div class="row end">
      <Button
        kind="primary"
        icon={playing ? Pause : Play}
        aria-label={playing ? 'Pause' : 'Play to everyone'}
        onClick={() => setPlaying(!playing)}
      />
      <fieldset class="grow" disabled={playing}>
        <Slider
          label="Frame"
          reading={`${frame + 1} of ${count}`}
          value={frame}
          range={[0, count - 1, 1]}
          onInput={show}
          onCommit={() => poser.commit('pose from a clip')}
        />
      </fieldset>
    </div>
  );
}

export function ClipTab(props: TabProps): VNode {
  const clips = clipsOf(props.visit);
  const picker = useRef<HTMLInputElement>(null);
  const open = clips.open.value;
  useEffect(() => void (clips.busy.peek() || clips.refresh()), []);
  const take = (input: HTMLInputElement): void => {
    if (input.files?.length) clips.add(input.files[0]);
    input.value = '';
  };
  return (
    <>
      <div class="row">
        <select
          class="grow"
          aria-label="Clip"
          value={open?.id ?? ''}
          disabled={clips.busy.value}
          onChange={(event) => clips.choose(event.currentTarget.value)}
        >
          <option value="">Choose a clip…</option>
          {clips.all.value.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </select>
        <IconButton
          icon={Upload}
          label="Upload a BVH clip"
          busy={clips.busy.value}
          onClick={() => picker.current?.click()}
        />
        <input
          ref={picker}
          type="file"
          accept=".bvh"
          hidden
          onChange={(event) => take(event.currentTarget)}
        />
      </div>
      <Alert>{clips.error.value}</Alert>
      {open ? (
        <Player key={open.id} {...props} motion={open.motion} />
      ) : (
        <p class="note">Drop a BVH motion capture here, and pose the patient by any of its frames.</p>
      )}
    </>
  );
}
