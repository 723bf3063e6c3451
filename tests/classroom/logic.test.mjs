import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { importFromClient } from '../browser/bundle.mjs';
import { assertNear } from '../support/asserts.mjs';

const { familiesOf, Graspers, readingsOf, readMeasurements, Recording, textOf } = await importFromClient(
  ['families', 'kinds', 'recording', 'practice/graspers', 'setup/measurements']
    .map((file) => `export * from './src/training/${file}.ts';`)
    .join('\n'),
);

describe("A table of a detector's sound", () => {
  const row = { kind: 'low', distance: 0.25, height: 0.5, volume: 0.75, pitch: 1200 };
  const plain = 'kind,distance,height,volume,pitch\nlow,0.25,0.5,0.75,1200\n';

  it('reads alike however a spreadsheet saves it', () => {
    for (const text of [
      plain,
      'Field day\r\n\r\nKind;Distance (cm);Height [mm];Volume (%);Pitch (kHz)\r\nLow metal;25;500;75;1,2\r\n;;;;\r\n',
      'pitch_hz\tnotes\tkind\tvolume\theight\tdistance\n1.2e3\twet, sandy\tLOW\t0,75\t.5\t0.25',
      '"notes","kind","distance","height","volume","pitch"\n"a ""b"", c", "low","0,25",0.5,0.75,1200',
      ',kind,distance,height,volume,pitch\n,low,0.25,0.5,0.75,1200',
      textOf(Buffer.from(`\ufeff${plain}`, 'utf16le')),
      textOf(Buffer.from(`\ufeff${plain}`)),
    ])
      assert.deepEqual(readMeasurements(text), [row], text);
  });

  it('is refused, with the cause, where it would have to be guessed at', () => {
    for (const [text, cause] of [
      ['low,1,1,1,1', /line of headings/],
      ['kind,distance,volume,pitch', /column named height/],
      [plain.replace('volume', 'volume (dB)'), /unit of “volume \(db\)”/],
      [plain.replace('0.25', '0,25'), /Line 2 has more cells/],
      [plain.replace('1200', '"1,200"'), /Line 2: write the pitch/],
      [plain.replace('1200', '1.200'), /Line 2: write the pitch/],
      [plain.replace('0.5', ''), /Line 2: the height “” is not a number/],
      [plain.replace('low', 'tin'), /Line 2: the kind “tin”/],
      [plain.split('\n')[0], /no measurements/],
    ])
      assert.throws(() => readMeasurements(text), cause);
  });
});

describe('The class view', () => {
  it('gathers levels under one exercise, and hides none behind its twin', () => {
    const maze = (id, level, name = 'Maze') => ({ id, level, name, kind: 'trace', example: 'maze' });
    const families = familiesOf([
      maze('a', 2),
      maze('b', 1),
      maze('c', 1, 'Other'),
      maze('d', 2),
      maze('e', 3),
    ]);
    assert.deepEqual(
      families.map((family) => family.map(({ id }) => id).join('')),
      ['ba', 'c', 'de'],
    );
  });

  it('never shows a near miss as the pass mark', () => {
    assert.deepEqual(
      readingsOf({ inside: 0.8999, distance: null, seconds: 119.7 }, { inside: 0.9, distance: 0.02 }),
      [
        { label: 'Inside', text: '89%', missed: 'at least 90%' },
        { label: 'Off by', text: '–', missed: 'at most 20\u00a0mm' },
        { label: 'Time', text: '2:00', missed: undefined },
      ],
    );
  });

  it('replays only what had happened by then', () => {
    const samples = [10, 11, 12].map((time) => [time, time - 10, 0, 0]);
    const recording = new Recording({ exercise: { kind: 'sweep' }, samples, marks: [samples[2]] });
    const { steps, tools, marks } = recording.at(11.5);
    assert.deepEqual(
      [recording.start, recording.end, steps, tools[0].position, marks],
      [10, 12, 2, [1, 0, 0], []],
    );
    assert.deepEqual(recording.at(12).marks, [[2, 0, 0]]);
  });
});

describe('A grasper', () => {
  it('moves against its handle, about its port, and with its tip otherwise', () => {
    const [port, tip] = [
      [0, 0.15, 0.2],
      [0, 0.03, 0.04],
    ];
    const board = {
      size: [0.2, 0.12],
      piece: { height: 0.008 },
      peg_height: 0.025,
      ports: [port],
      tips: [tip],
    };
    const pushed = (byHandle, push) => {
      const graspers = Object.assign(new Graspers({ origin: [0, 0, 0], board }, []), { byHandle });
      graspers.push(push);
      return graspers.wanted().toArray();
    };
    assertNear(pushed(false, { right: 0.02 }), [0.02, 0.03, 0.04], 1e-9);
    assertNear(
      pushed(true, { right: 0.02 }),
      [-0.16 * Math.sin(0.1), 0.03, 0.2 - 0.16 * Math.cos(0.1)],
      1e-9,
    );
    assertNear(pushed(true, { up: 0.02 }), [0, 0.042, 0.056], 1e-9);
    assertNear(pushed(false, { up: -1 }), [0, 0.004, 0.04], 1e-9);
  });
});
