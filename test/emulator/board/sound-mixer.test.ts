import { expect, test } from 'vitest';
import { Mixer } from '../../../emulator/board/sound-mixer';
import { channelsOf, SAMPLE_RATE } from '../../support/sound';

const tone = (seconds, hz, source = 'speaker', volume = 0.5) => ({ kind: 'tone', source, seconds, hz, volume });
const samples = (seconds, hz, values) => ({ kind: 'samples', source: 'dac', seconds, hz, samples: values });

function mixerOf(rate, ...outputs) {
  const mixer = new Mixer(rate);
  for (const output of outputs) mixer.add(output);
  return mixer;
}

test('a tone is a square wave from its time until the next', () => {
  const { left, right } = channelsOf(mixerOf(8, tone(0.25, 2), { kind: 'uart', byte: 1 }, tone(0.75, 0)).render(1));
  expect([...left]).toEqual([0, 0, 16384, 16384, -16383, -16383, 0, 0]);
  expect(right).toEqual(left);
});

test('samples are held at a higher rate, and silence follows them', () => {
  expect([...mixerOf(4, samples(0, 2, [1, -1, 2, -2])).render(1.25)]).toEqual([1, -1, 1, -1, 2, -2, 2, -2, 0, 0]);
});

test('a sound replaces what its source had announced for later', () => {
  const mixer = mixerOf(4, samples(0, 4, [1, 1, 2, 2]), samples(0.5, 4, [3, 3]), samples(0.25, 4, []));
  expect([...channelsOf(mixer.render(1)).left]).toEqual([1, 0, 0, 0]);
});

test('sources add up, and clip', () => {
  expect([...mixerOf(4, tone(0, 1), samples(0, 4, [-384, 30000])).render(0.25)]).toEqual([16000, 32767]);
});

test('slicing or skipping changes nothing that is rendered', () => {
  const outputs = [tone(0.001, 440), samples(0.002, 700, [5, 6, 7, 8, 9, 10]), tone(0.0071, 1234)];
  const whole = [...mixerOf(SAMPLE_RATE, ...outputs).render(0.01)];
  const sliced = mixerOf(SAMPLE_RATE, ...outputs);
  expect([0.0007, 0.0031, 0.002, 0.00711, 0.01].flatMap((until) => [...sliced.render(until)])).toEqual(whole);
  const skipped = mixerOf(SAMPLE_RATE, ...outputs);
  skipped.skipTo(0.005);
  expect([...skipped.render(0.01)]).toEqual(whole.slice(480));
});
