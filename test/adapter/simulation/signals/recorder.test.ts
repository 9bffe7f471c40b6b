import { expect, test } from 'vitest';
import { textsOf } from '../../../../adapter/dap/panels/signals/outline';
import type { Capture } from '../../../../adapter/simulation/signals/capture';
import { DECODERS } from '../../../../adapter/simulation/signals/decoders';
import { SIGNAL_NAMES } from '../../../../adapter/simulation/signals/edges/channels';
import { HIGH, LOW, UNKNOWN } from '../../../../adapter/simulation/signals/edges/edge-log';
import { periodAt, periodsBetween } from '../../../../adapter/simulation/signals/edges/measure';
import { SignalRecorder } from '../../../../adapter/simulation/signals/recorder';
import { TestSession } from '../../../support/session';
import { BUSES } from '../../../support/signals';

const ALL = { signals: SIGNAL_NAMES, named: [] };
const TICKS_PER_US = 480;

function recording(source = BUSES, options = {}) {
  const session = new TestSession(source, options);
  const recorder = new SignalRecorder(session);
  recorder.start(ALL);
  return { session, recorder, capture: recorder.capture };
}

const read = (capture: Capture, title: string) =>
  capture
    .words(DECODERS.find((decoder) => decoder.title === title)!)
    .map((word) => textsOf(word)[0])
    .join(' ');

const entries = ({ logs }: Capture) =>
  new Map(
    [...logs].map(([name, log]) => [name, Array.from({ length: log.length }, (_, i) => [log.time(i), log.level(i)])]),
  );

test('the pulse generator of p.290 has a period of 1600 clocks, and a first phase of 400', async () => {
  const { session, capture } = recording();
  await session.runTo('done:');
  const expected = { period: 160 * TICKS_PER_US, high: 40 * TICKS_PER_US };
  expect(periodAt(capture.log('PM1'), 1000 * TICKS_PER_US)).toMatchObject({ ...expected, count: 1 });
  expect(periodsBetween(capture.log('PM1'), 100 * TICKS_PER_US, 1000 * TICKS_PER_US)).toMatchObject({
    ...expected,
    count: 5,
  });
  expect(periodAt(capture.log('INTTA1_request'), 1000 * TICKS_PER_US)?.period).toBe(expected.period);
});

test('the decoders read what the firmware and the parts sent', async () => {
  const { session, capture } = recording();
  session.input({ kind: 'uart', bytes: [0x55], whenReady: true });
  await session.runTo('done:');
  expect(read(capture, 'UART sent')).toBe('48H 69H 21H 0DH 0AH');
  expect(read(capture, 'UART received')).toBe('55H');
  expect(read(capture, 'SPI sent')).toBe(`${'FFH '.repeat(10)}40H 00H 00H 00H 00H 95H FFH FFH FFH`);
  expect(read(capture, 'SPI received')).toMatch(/^(FFH ){16,}01H( FFH)*$/);
  expect(read(capture, 'I2C')).toBe('Start Write 50H 12H 34H Stop Start Read 21H, NACK Stop');
});

test('decoding a little at a time gives the same words', async () => {
  const [whole, stepped] = [recording(), recording()];
  await whole.session.run({ untilSeconds: 0.003 });
  for (let us = 7; us < 3000; us += 13) {
    await stepped.session.run({ untilSeconds: us / 1e6 });
    for (const decoder of DECODERS) stepped.capture.words(decoder);
  }
  for (const decoder of DECODERS) expect(stepped.capture.words(decoder)).toEqual(whole.capture.words(decoder));
});

test.each([
  ['a low resting clock', '6846h'],
  ['LSB first', '2046h'],
  ['fSYS / 3', '6042h'],
])('SPI bytes are read with %s', async (_, mode) => {
  const { session, capture } = recording(BUSES.replace('6046h', mode));
  await session.runTo('done:');
  expect(read(capture, 'SPI sent')).toBe(`${'FFH '.repeat(10)}40H 00H 00H 00H 00H 95H FFH FFH FFH`);
});

test('bytes keep the UART format of their time, and a wrong rate shows as an error', async () => {
  const { session, capture } = recording(
    BUSES.replace('done:', ' ld (SC0CR),60h\n ld (SC0MOD0),25h\n ld (SC0BUF),41h\ndone:'),
  );
  await session.run({ untilSeconds: 0.004 });
  session.input({ kind: 'uart', bytes: [0], baud: 9600 });
  await session.run({ untilSeconds: 0.006 });
  expect(read(capture, 'UART sent')).toBe('48H 69H 21H 0DH 0AH 41H');
  expect(read(capture, 'UART received')).toBe('00H, framing error');
});

test.each([
  ['a short text, nothing', '', []],
  ['a long text, all from the next frame on', '0123456789ABCDEFGHIJ', [...'!\r\n0123456789ABCDEFGHIJ']],
])('recording that begins within a UART frame reads of %s', async (_, more, expected) => {
  const session = new TestSession(BUSES.replace('\\n",0', `\\n${more}",0`));
  await session.run({ untilSeconds: 0.00035 });
  const recorder = new SignalRecorder(session);
  recorder.start(ALL);
  await session.runTo('done:');
  expect(recorder.capture.words(DECODERS[0]).map(({ value }) => String.fromCharCode(value))).toEqual(expected);
});

test.each([
  ['RETI', BUSES],
  ['POP SR and RET', BUSES.replace('reti', 'pop sr\n ret')],
])('a handler that ends in %s shows alike, translated or not', async (_, source) => {
  const [translated, interpreted] = [
    recording(source, { translate: 'always' }),
    recording(source, { translate: false }),
  ];
  for (const { session } of [translated, interpreted]) await session.runTo('done:');
  expect(entries(translated.capture)).toEqual(entries(interpreted.capture));
  const handler = translated.capture.log('INTTA1_handler');
  expect(handler.length).toBe(1 + 2 * translated.session.value('XIZ'));
  expect(periodAt(handler, 1000 * TICKS_PER_US)!.high).toBeLessThan(10 * TICKS_PER_US);
});

test('recording changes nothing in the machine, and leaves nothing in it', async () => {
  const { session, recorder } = recording();
  const plain = new TestSession(BUSES);
  for (const one of [session, plain]) await one.runTo('done:');
  expect(session.machine.snapshot()).toEqual(plain.machine.snapshot());
  recorder.stop();
  const waiting = ({ machine }: TestSession) => machine.chip.scheduler.events.length;
  const observed = ({ machine }: TestSession) =>
    machine.peripherals.ports.pins.filter((pin) => pin.observed).map(({ name }) => name);
  expect([waiting(session), observed(session)]).toEqual([waiting(plain), observed(plain)]);
});

test('going back takes edges and words away, and running on brings the same again', async () => {
  const { session, capture } = recording();
  await session.runTo('done:');
  const [before, words] = [entries(capture), read(capture, 'I2C')];
  const breakpoint = session.breakAt('(SBIDBR),34h');
  await session.stepper.reverseContinue();
  expect(read(capture, 'I2C')).toBe('Start Write 50H 12H');
  breakpoint.remove();
  await session.runTo('done:');
  expect([entries(capture), read(capture, 'I2C')]).toEqual([before, words]);
});

test('an edit in the past gives another future', async () => {
  const { session, capture } = recording();
  await session.runTo('done:');
  const breakpoint = session.breakAt('(SBIDBR),a');
  await session.stepper.reverseContinue();
  breakpoint.remove();
  session.set('A', 0x46);
  await session.runTo('done:');
  expect(read(capture, 'I2C')).toBe('Start Write 50H 12H 34H Stop Start Write 23H, NACK Stop');
});

test('a pause in the recording is unknown, until the history fills it', async () => {
  const [whole, { session, recorder, capture }] = [recording(), recording()];
  await session.run({ untilSeconds: 0.001 });
  recorder.stop();
  for (const one of [whole.session, session]) await one.runTo('done:');
  recorder.start(ALL);
  const levelsAt = (...times: number[]) => times.map((us) => capture.log('PM1').levelAt(us * TICKS_PER_US));
  expect(levelsAt(180, 260, 1500)).toEqual([HIGH, LOW, UNKNOWN]);
  const state = session.machine.snapshot();
  recorder.fillHoles();
  expect(session.machine.snapshot()).toEqual(state);
  // How far back the replay gets depends on the host; the first try covers it all here.
  const since = ({ logs }: Capture) => [...logs.values()].map((log) => log.length - log.indexAt(1000 * TICKS_PER_US));
  expect(since(capture)).toEqual(since(whole.capture));
  expect(read(capture, 'I2C')).toBe(read(whole.capture, 'I2C'));
});
