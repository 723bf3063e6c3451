import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { goTo } from '../access/route';
import { rememberToken, tryToken } from '../access/tokens';
import { Alert, Button } from '../ui/controls';
import { useAction } from '../ui/hooks';

async function open(pasted: string, wantedWorld: string | undefined): Promise<void> {
  const isLink = /^https?:\/\/|#/i.test(pasted);
  const fragment = new URLSearchParams(isLink ? pasted.split('#')[1] : '');
  const token = isLink ? fragment.get('token') : pasted;
  if (!token) throw new Error('That link holds no token. Ask for an invite link: it ends in “token=…”.');
  if (!(await tryToken(token))) {
    throw new Error(
      'This server does not know that token. It may be mistyped, revoked or for another server.',
    );
  }
  rememberToken(token);
  goTo(fragment.get('world') ?? wantedWorld);
}

export function TokenForm({ world }: { world?: string }): VNode {
  const [text, setText] = useState('');
  const action = useAction();
  const submit = (event: Event): void => {
    event.preventDefault();
    action.run(() => open(text.trim(), world));
  };
  return (
    <form class="stack" onSubmit={submit}>
      <div class="row end">
        <label class="field grow">
          Invite link or token
          <input
            required
            autocomplete="off"
            spellcheck={false}
            value={text}
            onInput={(event) => setText(event.currentTarget.value)}
          />
        </label>
        <Button type="submit" kind="primary" busy={action.busy}>
          Open
        </Button>
      </div>
      <Alert>{action.error}</Alert>
    </form>
  );
}
