import { useSignal } from '@preact/signals';
import { ScanEye, Undo2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { Button } from '../ui/controls';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';

function CameraNote({ visit: { rig } }: { visit: Visit }): VNode | null {
  const captured = useSignal(false);
  useEffect(() => {
    const update = (): void => {
      captured.value = document.pointerLockElement !== null;
    };
    document.addEventListener('pointerlockchange', update);
    return () => document.removeEventListener('pointerlockchange', update);
  }, []);
  if (captured.value && !rig.director.value) {
    return (
      <p class="over-dock whisper">
        <kbd>Esc</kbd> frees the mouse
      </p>
    );
  }
  if (!rig.inspecting.value) return null;
  return (
    <div class="over-dock">
      <Button kind="primary" icon={Undo2} onClick={() => rig.comeBack()}>
        Back to my avatar
      </Button>
    </div>
  );
}

export function viewSwitch(visit: Visit): Feature {
  const { firstPerson } = visit.rig;
  const toggle = (): void => {
    firstPerson.value = !firstPerson.value;
  };
  return {
    toggle: {
      menu: 'View',
      label: 'First person',
      icon: ScanEye,
      key: 'v',
      isOn: () => firstPerson.value,
      toggle,
    },
    Layer: () => <CameraNote visit={visit} />,
  };
}
