import { Mixer } from '../../emulator/board/sound-mixer';
import type { TestMachine } from './machine';

export const SAMPLE_RATE = 48000;

export function channelsOf(pcm: Int16Array) {
  return { left: pcm.filter((_, i) => i % 2 === 0), right: pcm.filter((_, i) => i % 2 === 1) };
}

/** Returns the function that runs the machine on and gives what was heard since the last time. */
export function listenTo(machine: TestMachine, sampleRate = SAMPLE_RATE) {
  const mixer = new Mixer(sampleRate, machine.chip.scheduler.seconds);
  machine.chip.output.on((output) => mixer.add(output));
  return (milliseconds: number) => {
    machine.runMs(milliseconds);
    return channelsOf(mixer.render(machine.chip.scheduler.seconds));
  };
}

/** From the first rising zero crossing to the last. */
export function pitchOf(samples: Int16Array) {
  const crossings = [...samples.keys()].filter((i) => samples[i] > 0 && samples[i - 1] <= 0);
  return (SAMPLE_RATE * (crossings.length - 1)) / (crossings.at(-1) - crossings[0]);
}

/** The start and the length of each stretch of sound, in whole milliseconds. */
export function beepsOf(samples: Int16Array) {
  const perMs = SAMPLE_RATE / 1000;
  const beeps = [];
  samples.forEach((sample, i) => {
    if (sample === 0) return;
    if (beeps.length > 0 && i - beeps.at(-1)[1] < perMs) beeps.at(-1)[1] = i;
    else beeps.push([i, i]);
  });
  return beeps.map(([from, to]) => [Math.floor(from / perMs), Math.floor((to + 1 - from) / perMs)]);
}
