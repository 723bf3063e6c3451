import { Focus, RotateCcw } from 'lucide-preact';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { Euler, type EulerOrder, MathUtils, Quaternion, Sphere, Vector3 } from 'three';
import { CloseUp } from '../objects/close-up';
import type { Bone, PatientPose } from '../sdk';
import { Button, IconButton, Switch } from '../ui/controls';
import { Slider } from '../ui/Slider';
import { POSING, type TabProps } from './examination';
import { AXES } from './Handles';
import { turnOf } from './patient-shape';

/** By the bone's long axis. The twist is the middle angle, which cannot pass 90°, and has no need to. */
const ORDERS: EulerOrder[] = ['YXZ', 'XYZ', 'XZY'];

function longAxisOf({ joint, tip }: Bone): number {
  const spans = tip.map((value, axis) => Math.abs(value - joint[axis]));
  return spans.indexOf(Math.max(...spans));
}

function Angles({ poser, object, bone }: TabProps & { bone: Bone }): VNode {
  const pose = poser.poseOf(object);
  const long = longAxisOf(bone);
  const turn = turnOf(pose, bone.name);
  const turnFor = (degrees: number[]): Quaternion => {
    const [x, y, z] = degrees.map(MathUtils.degToRad);
    return new Quaternion().setFromEuler(new Euler(x, y, z, ORDERS[long]));
  };
  // A rotation has several sets of angles, so those that made it are kept.
  const angles = useRef([0, 0, 0]);
  if (turnFor(angles.current).angleTo(turn) > 1e-4) {
    const { x, y, z } = new Euler().setFromQuaternion(turn, ORDERS[long]);
    angles.current = [x, y, z].map(MathUtils.radToDeg);
  }
  const posedWith = (axis: number, degrees: number): PatientPose => {
    angles.current = angles.current.map((old, i) => (i === axis ? degrees : old));
    const { x, y, z, w } = turnFor(angles.current);
    return { ...pose, [bone.name]: [x, y, z, w] };
  };
  return (
    <div class="stack tight">
      {AXES.map((letter, axis) => (
        <div key={letter} class={`about-${letter}`}>
          <Slider
            label={`${axis === long ? 'Twist' : 'Bend'} about ${letter}`}
            reading={`${Math.round(angles.current[axis]) || 0}°`}
            value={Math.round(angles.current[axis])}
            range={axis === long ? [-90, 90, 1] : [-180, 180, 1]}
            onInput={(degrees) => poser.show(object, posedWith(axis, degrees))}
            onCommit={() => poser.commit(`pose ${bone.name}`)}
          />
        </div>
      ))}
    </div>
  );
}

export function PoseTab(props: TabProps): VNode {
  const { visit, poser, object, shape } = props;
  const { bones } = shape.rig;
  const bone = bones.find(({ name }) => name === poser.bone.value);
  const lookAt = (chosen: Bone): void => {
    const view = visit.scenery.views.get(object.id);
    const { joint, tip } = shape.placed[bones.indexOf(chosen)];
    const centre = new Vector3(...joint);
    const { yaw, pitch } = visit.rig.shot;
    if (view)
      CloseUp.of(
        visit,
        new Sphere(centre, Math.max(centre.distanceTo(new Vector3(...tip)), 0.1)).applyMatrix4(view.matrix),
        { yaw, pitch },
      );
  };
  const straighten = ({ name }: Bone): void =>
    poser.set(
      object,
      Object.fromEntries(Object.entries(poser.poseOf(object)).filter(([other]) => other !== name)),
      `straighten ${name}`,
    );
  return (
    <>
      <Switch
        label="Handles"
        note="Drag a bone to swing it, a diamond to reach, or a ring to turn."
        on={visit.tool.value === POSING}
        onChange={() => visit.toggleTool(POSING)}
      />
      <div class="row">
        <select
          class="grow"
          aria-label="Joint"
          value={bone?.name ?? ''}
          onChange={({ currentTarget: { value } }) => Object.assign(poser.bone, { value })}
        >
          <option value="">Choose a joint…</option>
          {bones.map(({ name }) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
        {bone && <IconButton icon={Focus} label="Look at this joint" onClick={() => lookAt(bone)} />}
        {bone && (
          <IconButton icon={RotateCcw} label="Put this joint at rest" onClick={() => straighten(bone)} />
        )}
      </div>
      {bone && <Angles key={bone.name} {...props} bone={bone} />}
      <Button
        icon={RotateCcw}
        disabled={Object.keys(object.pose ?? {}).length === 0}
        onClick={() => poser.set(object, {}, 'rest pose')}
      >
        Rest pose
      </Button>
    </>
  );
}
