import { FileUp } from 'lucide-preact';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { goTo } from '../access/route';
import { asWorldName } from '../base/text';
import type { Footfall } from '../sdk';
import { Alert, Button, Progress } from '../ui/controls';
import { useAction } from '../ui/hooks';

function UploadForm({ admin, file, onCancel }: { admin: Footfall; file: File; onCancel: () => void }): VNode {
  // Browsers number a repeated download, as in "studio (2).footfall".
  const [name, setName] = useState(() => asWorldName(file.name.replace(/( ?\(\d+\))?\.[^.]*$/, '')));
  const [share, setShare] = useState(0);
  const [stop] = useState(() => new AbortController());
  const action = useAction();
  const submit = (event: Event): void => {
    event.preventDefault();
    setShare(0);
    const progress = {
      signal: stop.signal,
      onProgress: (sent: number, total: number) => setShare(sent / total),
    };
    action.run(async () => goTo((await admin.uploadWorld(asWorldName(name), file, progress)).name));
  };
  const cancel = (): void => {
    stop.abort();
    onCancel();
  };
  return (
    <form class="stack" onSubmit={submit}>
      <div class="row end">
        <label class="field grow">
          Name of the uploaded world
          <input
            required
            maxLength={64}
            value={name}
            onInput={(event) => setName(event.currentTarget.value)}
          />
        </label>
        <Button type="submit" kind="primary" icon={FileUp} busy={action.busy}>
          Upload
        </Button>
      </div>
      {action.busy &&
        (share < 1 ? (
          <Progress label={`Sending ${file.name}`} share={share} />
        ) : (
          <Progress label="Checking it" />
        ))}
      <Alert>{action.error}</Alert>
      <Button onClick={cancel}>Cancel</Button>
    </form>
  );
}

/** Makes a world from a file that was downloaded here or from another server. */
export function UploadWorld({ admin }: { admin: Footfall }): VNode {
  const [file, setFile] = useState<File>();
  const picker = useRef<HTMLInputElement>(null);
  if (file) return <UploadForm admin={admin} file={file} onCancel={() => setFile(undefined)} />;
  return (
    <>
      <Button icon={FileUp} onClick={() => picker.current?.click()}>
        Upload a world file
      </Button>
      <input ref={picker} type="file" hidden onChange={(event) => setFile(event.currentTarget.files?.[0])} />
    </>
  );
}
