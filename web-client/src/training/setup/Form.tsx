import { ArrowLeft } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { Alert, Button } from '../../ui/controls';
import type { Action } from '../../ui/hooks';
import { FromTop } from '../parts';

interface FormProps {
  /** The picture, and whatever belongs under it. */
  preview: ComponentChildren;
  name: string;
  onName(name: string): void;
  submit: string;
  /** What is still to be done before it can be sent. */
  lacking?: string | undefined;
  action: Action;
  onSubmit(): Promise<void>;
  onBack(): void;
  children: ComponentChildren;
}

export function Form(props: FormProps): VNode {
  const { action, lacking } = props;
  const submit = (event: Event): void => {
    event.preventDefault();
    action.run(props.onSubmit);
  };
  return (
    <form class="exercise-form" onSubmit={submit}>
      <div class="stack">{props.preview}</div>
      <div class="stack">
        <FromTop />
        <label class="field">
          Name
          <input
            required
            pattern=".*\S.*"
            maxLength={64}
            value={props.name}
            onInput={(event) => props.onName(event.currentTarget.value)}
          />
        </label>
        {props.children}
        <Alert>{action.error}</Alert>
        {lacking && <p class="note">{lacking}</p>}
        <div class="row actions submit">
          <Button icon={ArrowLeft} onClick={props.onBack}>
            Back
          </Button>
          <Button type="submit" kind="primary" busy={action.busy} disabled={!!lacking}>
            {props.submit}
          </Button>
        </div>
      </div>
    </form>
  );
}
