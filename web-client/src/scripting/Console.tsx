import { Eraser } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { ConsoleLine, ScriptReport } from '../sdk';
import { IconButton } from '../ui/controls';
import type { Visit } from '../world/visit';

const MOST_LINES = 200;

type Line = ConsoleLine & { key: number };
let lastKey = 0;

/** A script's output: the lines that the server has kept, and then each as it comes. */
function useLines(visit: Visit, id: string): [Line[], () => void] {
  const [lines, setLines] = useState<Line[]>([]);
  const { status } = visit.connection.link.value;
  useEffect(() => {
    if (status !== 'live') return undefined;
    const { session } = visit.connection;
    const keyed = (line: ConsoleLine): Line => ({ ...line, key: ++lastKey });
    // Over the socket, the answer holds every line that came before it. Without a script there is none to give.
    session.request<ScriptReport>('GET', `${visit.client.path}/objects/${id}/script`).then(
      ({ body }) => setLines(body.console.map(keyed)),
      () => {},
    );
    return session.on('console', (line) => {
      if (line.object === id) setLines((earlier) => [...earlier, keyed(line)].slice(-MOST_LINES));
    });
  }, [id, status]);
  return [lines, () => setLines([])];
}

export function Console({ visit, id }: { visit: Visit; id: string }): VNode {
  const [lines, clear] = useLines(visit, id);
  const log = useRef<HTMLDivElement>(null);
  const following = useRef(true);
  useLayoutEffect(() => {
    if (following.current) log.current?.scrollTo(0, log.current.scrollHeight);
  }, [lines]);
  const scrolled = ({ scrollHeight, scrollTop, clientHeight }: HTMLElement): void => {
    following.current = scrollHeight - scrollTop - clientHeight < 12;
  };
  return (
    <div class="console">
      <div ref={log} role="log" aria-label="Console" onScroll={(event) => scrolled(event.currentTarget)}>
        {lines.length === 0 && <p class="note">What the script gives to console.log appears here.</p>}
        {lines.map(({ key, level, text, time }) => (
          <p key={key} data-level={level}>
            <time>{new Date(time).toLocaleTimeString('en-GB')}</time> {text}
          </p>
        ))}
      </div>
      {lines.length > 0 && <IconButton icon={Eraser} label="Clear the console" onClick={clear} />}
    </div>
  );
}
