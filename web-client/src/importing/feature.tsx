import { signal } from '@preact/signals';
import { FolderOpen, Upload } from 'lucide-preact';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { messageOf } from '../base/text';
import { uploadWalk } from '../crowds/upload-walk';
import { clipsOf } from '../patient/clips';
import { patientsOf } from '../patient/feature';
import { Card } from '../ui/Card';
import { Alert, Button, IconButton } from '../ui/controls';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { DropZone } from './DropZone';
import { droppedFiles, type PathedFile, pickedFiles } from './dropped';
import { ImportCard } from './ImportCard';
import { ImportJob } from './job';
import { bundlesOf } from './packing';

function Pickers({ onPick }: { onPick: (files: PathedFile[]) => void }): VNode {
  const files = useRef<HTMLInputElement>(null);
  const folder = useRef<HTMLInputElement>(null);
  const take = (event: Event): void => {
    const input = event.currentTarget as HTMLInputElement;
    if (input.files?.length) onPick(pickedFiles(input.files));
    // Otherwise picking the same file again would not count as a change.
    input.value = '';
  };
  return (
    <>
      <IconButton icon={FolderOpen} label="Import a folder" onClick={() => folder.current?.click()} />
      <Button
        kind="primary"
        icon={Upload}
        title="Import a model, with its side files"
        onClick={() => files.current?.click()}
      >
        Import
      </Button>
      <input ref={files} type="file" multiple hidden onChange={take} />
      <input ref={folder} type="file" hidden {...{ webkitdirectory: true }} onChange={take} />
    </>
  );
}

/** A clip poses the patient whose panel is open, and otherwise walks the crowds. */
function takeClip(visit: Visit, file: File): unknown {
  const { panel, chosen } = patientsOf(visit);
  return visit.panel.peek() === panel && chosen.peek() ? clipsOf(visit).add(file) : uploadWalk(visit, file);
}

export function importing(visit: Visit): Feature {
  const jobs = signal<ImportJob[]>([]);
  const refusal = signal<string | undefined>(undefined);
  let queue = Promise.resolve();

  const start = async (found: PathedFile[] | Promise<PathedFile[]>): Promise<void> => {
    try {
      const files = await found;
      const bundles = bundlesOf(files);
      if (!visit.may('editor'))
        throw new Error('Visitors cannot import. Ask the owner for an editor’s link.');
      if (bundles.length === 0) throw new Error('That folder holds no files.');
      if (files.every(({ path }) => /\.bvh$/i.test(path))) {
        for (const { file } of files) await takeClip(visit, file);
        return;
      }
      const added = bundles.map((bundle) => new ImportJob(visit, bundle));
      // Cards of imports that went well make way for the new ones.
      const needsAttention = (job: ImportJob): unknown => job.step.value || job.result.value?.warnings.length;
      jobs.value = [...added, ...jobs.value.filter(needsAttention)];
      refusal.value = undefined;
      // One at a time, so that each is placed clear of the one before.
      for (const job of added) queue = queue.then(() => job.run());
    } catch (error) {
      refusal.value = messageOf(error);
    }
  };
  const close = (job: ImportJob): void => {
    job.cancel();
    jobs.value = jobs.value.filter((other) => other !== job);
  };
  const dismiss = (): void => {
    refusal.value = undefined;
  };

  return {
    Corner: () => (visit.may('editor') ? <Pickers onPick={start} /> : null),
    Layer: () => <DropZone allowed={visit.may('editor')} onDrop={(data) => start(droppedFiles(data))} />,
    Cards: () => (
      <>
        {refusal.value && (
          <Card title="Not imported" onClose={dismiss}>
            <Alert>{refusal.value}</Alert>
          </Card>
        )}
        {jobs.value.map((job) => (
          <ImportCard key={job.id} visit={visit} job={job} onClose={() => close(job)} />
        ))}
        {visit.may('editor') && jobs.value.length === 0 && visit.connection.objects.value.size === 0 && (
          <Card title="An empty world">
            <p>
              Drop a model anywhere on this page, or press Import. It lands in front of you, ready to walk
              through.
            </p>
          </Card>
        )}
      </>
    ),
  };
}
