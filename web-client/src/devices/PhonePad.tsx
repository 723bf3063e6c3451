/** The whole screen of a paired phone: a touch pad, a slider and a button. */
import { MapPin } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { forTab } from '../base/storage';
import { Page, Waiting } from '../lobby/Page';
import { newPairingSecret, parseAddress, Remote, type Steering } from '../sdk';
import { Alert } from '../ui/controls';
import { Slider } from '../ui/Slider';
import { BUTTON } from './point';

/** The page lets go of the tool if it hears nothing, so the state is repeated. */
const REPEAT_MS = 250;
/** The page may only be reconnecting, so its absence is believed only after a while. */
const RETRY = { everyMs: 1500, times: 20 };
const LONGEST_BUZZ_MS = 60;

type Link = { status: 'connecting' | 'refused' } | { status: 'paired'; name: string };

function useRemote(world: string, code: string): [Link, (steering: Steering) => void] {
  const [link, setLink] = useState<Link>({ status: 'connecting' });
  const remote = useRef<Remote | undefined>(undefined);
  useEffect(() => {
    let retries = 0;
    let retry: ReturnType<typeof setTimeout> | undefined;
    const connect = (key: string): void => {
      remote.current = new Remote({ base: parseAddress(location.href).base, world, code, key });
      remote.current.on('paired', (name) => {
        retries = RETRY.times;
        setLink({ status: 'paired', name });
        navigator.wakeLock?.request('screen').catch(() => {});
      });
      remote.current.on('buzz', (strength) => navigator.vibrate?.(Math.ceil(strength * LONGEST_BUZZ_MS)));
      remote.current.on('down', ({ problem, final }) => {
        const givesUp = final && (problem.status !== 404 || retries-- <= 0);
        setLink({ status: givesUp ? 'refused' : 'connecting' });
        if (final && !givesUp) retry = setTimeout(connect, RETRY.everyMs, key);
      });
    };
    newPairingSecret().then((fresh) => {
      const key = forTab.read<string>(`pairing:${code}`) ?? fresh;
      forTab.write(`pairing:${code}`, key);
      connect(key);
    });
    return () => {
      clearTimeout(retry);
      remote.current?.close();
    };
  }, [world, code]);
  return [link, (steering) => remote.current?.steer(steering)];
}

function Controls({ name, send }: { name: string; send: (steering: Steering) => void }): VNode {
  const latest = useRef<Steering>({ u: 0.5, v: 0.5, depth: 0.5, buttons: 0 });
  const [shown, setShown] = useState(latest.current);
  const finger = useRef<number | undefined>(undefined);
  const change = (part: Partial<Steering>): void => {
    latest.current = { ...latest.current, ...part };
    send(latest.current);
    setShown(latest.current);
  };
  const hold = (button: number, down: boolean): void =>
    change({ buttons: down ? latest.current.buttons | button : latest.current.buttons & ~button });
  useEffect(() => {
    const repeat = setInterval(() => send(latest.current), REPEAT_MS);
    return () => clearInterval(repeat);
  }, []);
  const move = (event: PointerEvent): void => {
    if (event.pointerId !== finger.current) return;
    const { x, y, width, height } = (event.currentTarget as Element).getBoundingClientRect();
    const within = (share: number): number => Math.min(Math.max(share, 0), 1);
    change({
      u: within((event.clientX - x) / width),
      v: within((event.clientY - y) / height),
      buttons: latest.current.buttons | BUTTON.grip,
    });
  };
  return (
    <main class="phone-pad">
      <div
        class="surface"
        role="application"
        aria-label="Touch pad"
        onPointerDown={(event) => {
          finger.current ??= event.pointerId;
          event.currentTarget.setPointerCapture(event.pointerId);
          move(event);
        }}
        onPointerMove={move}
        onLostPointerCapture={({ pointerId }) => {
          if (pointerId !== finger.current) return;
          finger.current = undefined;
          hold(BUTTON.grip, false);
        }}
      >
        <p>
          Moving <bdi>{name}</bdi>'s tool. Hold the phone sideways, and watch the other screen.
        </p>
        <i
          data-down={shown.buttons & BUTTON.grip || undefined}
          style={{ left: `${100 * shown.u}%`, top: `${100 * shown.v}%` }}
        />
      </div>
      <div class="sheet stack">
        <Slider
          label="Depth"
          reading={`${Math.round(100 * shown.depth)}%`}
          value={shown.depth}
          range={[0, 1, 0.01]}
          onInput={(depth) => change({ depth })}
        />
        <button
          type="button"
          class="button primary"
          onPointerDown={(event) => {
            event.currentTarget.setPointerCapture(event.pointerId);
            hold(BUTTON.mark, true);
          }}
          onLostPointerCapture={() => hold(BUTTON.mark, false)}
          onContextMenu={(event) => event.preventDefault()}
        >
          <MapPin aria-hidden /> <span>Mark</span>
        </button>
      </div>
    </main>
  );
}

export function PhonePad({ world, code }: { world: string; code: string }): VNode {
  const [link, send] = useRemote(world, code);
  if (link.status === 'paired') return <Controls name={link.name} send={send} />;
  return (
    <Page title="Phone as a touch pad">
      {link.status === 'connecting' ? (
        <Waiting>Looking for your other screen…</Waiting>
      ) : (
        <Alert>
          No page is waiting for this phone. On the other screen choose Pair a phone, and scan the new code.
        </Alert>
      )}
    </Page>
  );
}
