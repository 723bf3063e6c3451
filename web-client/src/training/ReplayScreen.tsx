import { type Signal, useComputed, useSignal } from '@preact/signals';
import { Pause, Play } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { moment as clockTime } from '../base/text';
import { Waiting } from '../lobby/Page';
import type { Replay } from '../sdk';
import { Alert, Choice, IconButton } from '../ui/controls';
import { useLoaded } from '../ui/hooks';
import { Picture } from './benches/BenchView';
import { duration, titleOf } from './kinds';
import { ScoreSheet, Screen, Verdict } from './parts';
import { Recording } from './recording';
import type { School } from './school';

const SPEEDS = ['0.25', '1', '2', '4'].map((value) => ({ value, label: `${value}×` }));
const BARS = 120;

function Timeline({
  recording,
  time,
  speed,
}: {
  recording: Recording;
  time: Signal<number>;
  speed: number;
}): VNode {
  const { start, end } = recording;
  const [playing, setPlaying] = useState(true);
  const profile = useMemo(() => recording.profile(BARS), [recording]);
  useEffect(() => {
    if (!playing) return undefined;
    let last = performance.now();
    let request = requestAnimationFrame(function advance() {
      const now = performance.now();
      time.value = Math.min(time.peek() + (speed * (now - last)) / 1000, end);
      last = now;
      if (time.peek() < end) request = requestAnimationFrame(advance);
      else setPlaying(false);
    });
    return () => cancelAnimationFrame(request);
  }, [playing, speed]);
  const toggle = (): void => {
    if (time.value >= end) time.value = start;
    setPlaying(!playing);
  };
  const span = end - start || 1;
  const reading = `${duration(time.value - start)} of ${duration(end - start)}`;
  return (
    <div class="timeline">
      <IconButton
        kind="primary"
        icon={playing ? Pause : Play}
        label={playing ? 'Pause' : 'Play'}
        onClick={toggle}
      />
      <div class="track" style={{ '--played': `${(100 * (time.value - start)) / span}%` }}>
        <svg viewBox={`0 0 ${BARS} 1`} preserveAspectRatio="none" aria-hidden>
          <title>{profile.of}</title>
          <path d={`M0 1${profile.shares.map((share, at) => `V${1 - 0.9 * share}H${at + 1}`).join('')}V1z`} />
          {recording.replay.marks.map(([at]) => (
            <rect key={at} x={(BARS * (at - start)) / span - 0.3} width={0.6} height={1} />
          ))}
        </svg>
        <span class="note">{profile.of}</span>
        <input
          type="range"
          aria-label="Timeline"
          aria-valuetext={reading}
          min={0}
          max={1000}
          value={(1000 * (time.value - start)) / span}
          onInput={({ currentTarget: { valueAsNumber: place } }) => {
            time.value = place === 1000 ? end : start + (span * place) / 1000;
            setPlaying(false);
          }}
        />
      </div>
      <span class="note clock">{reading}</span>
    </div>
  );
}

function Player({ school, replay }: { school: School; replay: Replay }): VNode {
  const { attempt, exercise } = replay;
  const recording = useMemo(() => new Recording(replay), []);
  const time = useSignal(recording.start);
  const moment = useComputed(() => recording.at(time.value));
  const [speed, setSpeed] = useState('1');
  return (
    <>
      <div class="work">
        <Picture visit={school.visit} exercise={exercise} moment={moment} />
        <Timeline recording={recording} time={time} speed={Number(speed)} />
      </div>
      <aside class="stack">
        <div class="row spread">
          <strong>Score</strong>
          <Verdict attempt={attempt} />
        </div>
        <ScoreSheet attempt={attempt} exercise={exercise} />
        <Choice label="Speed" value={speed} options={SPEEDS} onChange={setSpeed} />
      </aside>
    </>
  );
}

export function ReplayScreen({ school, id }: { school: School; id: string }): VNode {
  const { value: replay, error } = useLoaded(() => school.training.replay(id, 60));
  const close = (): void => {
    school.replaying.value = undefined;
  };
  return (
    <Screen
      visit={school.visit}
      title={replay ? `Replay: ${replay.attempt.name}` : 'Replay'}
      detail={replay && `${titleOf(replay.exercise)} · ${clockTime(replay.attempt.started)}`}
      onClose={close}
    >
      {replay ? (
        <Player school={school} replay={replay} />
      ) : (
        <aside>{error ? <Alert>{error}</Alert> : <Waiting>Loading the attempt…</Waiting>}</aside>
      )}
    </Screen>
  );
}
