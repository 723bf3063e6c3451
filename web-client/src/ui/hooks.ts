import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../base/text';

export interface Action {
  busy: boolean;
  error: string | undefined;
  run(work: () => Promise<unknown>): Promise<void>;
}

/** Tracks something that the user set off, so that its failure is shown beside the control. */
export function useAction(): Action {
  const [state, setState] = useState<{ busy: boolean; error?: string }>({ busy: false });
  const run = async (work: () => Promise<unknown>): Promise<void> => {
    setState({ busy: true });
    try {
      await work();
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, error: messageOf(error) });
    }
  };
  return { busy: state.busy, error: state.error, run };
}

export interface Loaded<Value> {
  loading: boolean;
  value?: Value;
  error?: string;
  reload(): void;
}

/** Loads when first shown, and then every `repeatMs` while the tab is visible. A failure keeps the last value. */
export function useLoaded<Value>(load: () => Promise<Value>, repeatMs?: number): Loaded<Value> {
  const [state, setState] = useState<Omit<Loaded<Value>, 'reload'>>({ loading: true });
  const [round, setRound] = useState(0);
  useEffect(() => {
    let wanted = true;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const attempt = async (first: boolean): Promise<void> => {
      if (first || !document.hidden) {
        const outcome = await load().then(
          (value) => ({ value, error: undefined }),
          (error) => ({ error: messageOf(error) }),
        );
        if (wanted) setState((last) => ({ ...last, ...outcome, loading: false }));
      }
      if (wanted && repeatMs) timer = setTimeout(() => attempt(false), repeatMs);
    };
    attempt(true);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [round]);
  return { ...state, reload: () => setRound((last) => last + 1) };
}
