import { fromLittleEndian } from '../../../base/bytes';
import { TIME_NAMES, timingProblems } from '../../../chip/corrections/timing';
import { shiftStates } from '../../../chip/isa/timing';
import type { Task } from '../link/transport';
import type { LoaderClient } from '../loader/client';
import { callRoutine, LABELS } from './routines';
import type { Measurement } from './vectors';

// As in `probe.asm`.
const INSTRUCTIONS_TIMED = 16 * 64;
const STATES_PER_COUNT = 8;
const KERNEL = 'time_';
const SIZES = ['b', 'w', 'l'];
/** Further from a whole number than this, a time is worth a word. */
const MAX_FRACTION = 0.1;
const BUSY_MS = 100;

const NEEDS_VECTORS = 'it needs a vector table, which lies in the flash';
const NO_KERNEL: Record<string, string | undefined> = {
  softwareInterrupt: NEEDS_VECTORS,
  interruptEntry: NEEDS_VECTORS,
  halt: 'it would put the chip to sleep',
};

export type States = number | [number, number, number];

export interface Times {
  readonly all: ReadonlyMap<string, Measurement<States>>;
  /** What the chip does that the timing table cannot say. */
  readonly notes: readonly string[];
}

function* timeKernels(client: LoaderClient): Task<Map<string, number>> {
  const labels = Object.keys(LABELS).filter((label) => label.startsWith(KERNEL));
  const counts = new Map<string, number>();
  for (const label of labels) {
    const name = label.slice(KERNEL.length);
    const reply = yield* callRoutine(client, 'run_kernel', {
      count: LABELS[label],
      text: `Time ${name}`,
      busyMs: BUSY_MS,
    });
    counts.set(name, fromLittleEndian(reply));
    client.wire.progress(counts.size, labels.length);
  }
  const overhead = counts.get('nothing')!;
  return new Map(
    [...counts].map(([name, count]) => [name, ((count - overhead) * STATES_PER_COUNT) / INSTRUCTIONS_TIMED]),
  );
}

/** A size that a class lacks takes the time of the next smaller one, or else of the first. */
function statesOf(name: string, exact: ReadonlyMap<string, number>): States {
  if (name === 'registerCode') return Math.round(exact.get('withRegisterCode')! - exact.get('access_b')!);
  const bySize = SIZES.map((size) => exact.get(`${name}_${size}`));
  let last = bySize.find((states) => states !== undefined)!;
  const [byte, word, long] = bySize.map((states) => Math.round((last = states ?? last)));
  return byte === word && word === long ? byte : [byte, word, long];
}

function notesOn(exact: ReadonlyMap<string, number>): string[] {
  const of = (name: string) => exact.get(name)!;
  const rounded = [...exact]
    .filter(([name, states]) => name.includes('_') && Math.abs(states - Math.round(states)) > MAX_FRACTION)
    .map(([name, states]) => `${name} took ${states.toFixed(2)} states, which is rounded.`);
  const rules: [what: string, measured: number, modelled: number][] = [
    ['A JR that is not taken', of('jumpNotTaken'), of('jump_b')],
    ['A shift by 8', of('shiftBy8'), of('shiftRegister_w') + shiftStates(8)],
    ['An LDIR of 4 bytes', of('repeatOf4') - of('simple_w'), 4 * (of('blockMove_b') - 1) + 1],
  ];
  const broken = rules
    .filter(([, measured, modelled]) => Math.round(measured) !== Math.round(modelled))
    .map(
      ([what, measured, modelled]) =>
        `${what} took ${Math.round(measured)} states, and the emulator will take ${Math.round(modelled)}.`,
    );
  return [...rounded, ...broken];
}

/** Each class by one of its instructions, from internal RAM, against TMRB0. */
export function* measureTimes(client: LoaderClient): Task<Times> {
  const exact = yield* timeKernels(client);
  const states = Object.fromEntries(
    TIME_NAMES.filter((name) => !NO_KERNEL[name]).map((name) => [name, statesOf(name, exact)]),
  );
  const problems = timingProblems({ states });
  const all = new Map<string, Measurement<States>>();
  for (const name of TIME_NAMES) {
    const problem = problems.find(([path]) => path[1] === name);
    const reason = NO_KERNEL[name] ?? (problem && `the timer gave ${JSON.stringify(states[name])}, but ${problem[1]}`);
    all.set(name, reason ? { reason } : { value: states[name] });
  }
  return { all, notes: notesOn(exact) };
}
