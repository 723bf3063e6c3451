import { useEffect, useRef } from 'preact/hooks';
import { type Loaded, useLoaded } from '../../ui/hooks';
import type { School } from '../school';

/** A class that is stopped together ends all its attempts at once. */
const GATHER_MS = 150;

/** Loads again when the stored results change, or any of `inputs` does. */
export function useResults<Value>(
  school: School,
  load: () => Promise<Value>,
  inputs: unknown[] = [],
  repeatMs?: number,
): Loaded<Value> {
  const loaded = useLoaded(load, repeatMs);
  const isFirst = useRef(true);
  useEffect(() => {
    const timer = isFirst.current ? undefined : setTimeout(loaded.reload, GATHER_MS);
    isFirst.current = false;
    return () => clearTimeout(timer);
  }, [school.revision.value, ...inputs]);
  return loaded;
}
