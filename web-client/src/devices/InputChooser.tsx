import { Smartphone } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Button, Spinner } from '../ui/controls';
import { Slider } from '../ui/Slider';
import type { Visit } from '../world/visit';
import { GamepadSetup } from './GamepadSetup';
import { handOf, tremorAid } from './hand';
import { isLoopback, phoneOf } from './phone';

const IN_USE = {
  mouse: 'the mouse',
  pen: 'a pen',
  touch: 'a finger',
  gamepad: 'the gamepad',
  phone: 'your phone',
};

function QrCode({ link }: { link: string }): VNode {
  const [rows, setRows] = useState<boolean[][]>([]);
  useEffect(() => {
    import('uqr').then(
      ({ encode }) => setRows(encode(link, { ecc: 'M', border: 4 }).data),
      () => setRows([]),
    );
  }, [link]);
  const squares = rows.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : '')));
  return (
    <svg
      class="qr-code"
      role="img"
      aria-label="QR code for pairing"
      viewBox={`0 0 ${rows.length} ${rows.length}`}
    >
      <path d={squares.join('')} />
    </svg>
  );
}

function PhoneSetup({ visit }: { visit: Visit }): VNode {
  const phone = phoneOf(visit);
  const state = phone.state.value;
  if (state.status === 'none')
    return (
      <>
        <p class="note">A phone can be your touch pad. It gets no access to the world.</p>
        <Button icon={Smartphone} onClick={() => phone.pair()}>
          Pair a phone
        </Button>
      </>
    );
  return (
    <>
      {state.status === 'asking' && <Spinner />}
      {state.status === 'waiting' && (
        <>
          <QrCode link={state.link} />
          <p class="note">
            Scan it with the phone's camera, or send it{' '}
            <a href={state.link} target="_blank" rel="noreferrer">
              this link
            </a>
            . It works once.
          </p>
          {isLoopback(state.link) && (
            <p class="alert">
              A phone cannot reach {new URL(state.link).hostname}. Open this page by the computer's network
              address, or start the server with --public-url.
            </p>
          )}
        </>
      )}
      {state.status === 'paired' && <p role="status">Your phone is paired.</p>}
      {state.status === 'away' && (
        <p role="status">Your phone is out of touch. Wake it, and it will come back.</p>
      )}
      <Button onClick={() => phone.unpair()}>
        {state.status === 'paired' || state.status === 'away' ? 'Unpair' : 'Cancel'}
      </Button>
    </>
  );
}

/** What the person moves their tool with. */
export function InputChooser({ visit }: { visit: Visit }): VNode {
  const source = handOf(visit).source.value;
  return (
    <div class="stack input-chooser">
      <p>
        A tool follows whichever you use: mouse, pen, finger, gamepad or phone.
        {source && <strong> Now it is {IN_USE[source]}.</strong>}
      </p>
      <Slider
        label="Tremor smoothing, outside exercises"
        reading={tremorAid.value > 0 ? `${Math.round(100 * tremorAid.value)}%` : 'Off'}
        value={tremorAid.value}
        range={[0, 1, 0.05]}
        onInput={(value) => {
          tremorAid.value = value;
        }}
      />
      <h3>Phone</h3>
      <PhoneSetup visit={visit} />
      <h3>Gamepad</h3>
      <GamepadSetup />
    </div>
  );
}
