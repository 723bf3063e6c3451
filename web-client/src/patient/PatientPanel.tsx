import { Check, Download, Waves } from 'lucide-preact';
import type { ComponentType, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { saveFile } from '../base/save-file';
import { Patients } from '../sdk';
import { Alert, Button, Choice, Progress, Switch } from '../ui/controls';
import { useAction } from '../ui/hooks';
import { ClipTab } from './ClipTab';
import { clipsOf } from './clips';
import { POSING, type TabProps, tab } from './examination';
import { LayersTab } from './LayersTab';
import { PoseTab } from './PoseTab';
import { SavedTab } from './SavedTab';

const TABS: Record<string, ComponentType<TabProps>> = {
  Joints: PoseTab,
  Saved: SavedTab,
  Clip: ClipTab,
  Layers: LayersTab,
};

function Finishing({ visit, poser, object }: TabProps): VNode {
  const action = useAction();
  const relaxing = object.relax_progress !== undefined;
  const download = async (): Promise<void> =>
    saveFile(`${object.name || 'patient'}.glb`, await new Patients(visit.client).exportGlb(object.id));
  return (
    <footer class="stack patient-footer">
      {relaxing && <Progress label="Restoring the volume" share={object.relax_progress} />}
      <div class="row">
        {visit.may('editor') && (
          <Button
            kind={object.relaxed ? 'plain' : 'primary'}
            icon={object.relaxed ? Check : Waves}
            title="Restores the volume that bending has squeezed out"
            disabled={relaxing || object.relaxed || poser.draft.value !== undefined}
            onClick={() => poser.relax(object.id)}
          >
            {object.relaxed ? 'Relaxed' : 'Relax'}
          </Button>
        )}
        <Button icon={Download} busy={action.busy} onClick={() => action.run(download)}>
          Export GLB
        </Button>
      </div>
      {visit.may('editor') && (
        <Switch
          label="Relax after each change"
          on={poser.relaxesAlways.value}
          onChange={(value) => Object.assign(poser.relaxesAlways, { value })}
        />
      )}
      <Alert>{action.error}</Alert>
      <p class="note">For training, not for planning surgery.</p>
    </footer>
  );
}

export function PatientPanel(props: TabProps): VNode {
  const { visit } = props;
  const mayPose = visit.may('editor');
  const uploading = clipsOf(visit).busy.value;
  const Tab = TABS[mayPose ? tab.value : 'Layers'];
  useEffect(() => {
    if (mayPose) visit.tool.value = POSING;
  }, []);
  useEffect(() => {
    if (uploading) tab.value = 'Clip';
  }, [uploading]);
  return (
    <>
      {mayPose && (
        <div class="tabs">
          <Choice
            label="Aspect"
            value={tab.value}
            options={Object.keys(TABS).map((label) => ({ value: label, label }))}
            onChange={(value) => Object.assign(tab, { value })}
          />
        </div>
      )}
      <Tab {...props} />
      <Finishing {...props} />
    </>
  );
}
