import { ESTIMATED_TIMING, TIMING, type Timing, type TimingClass, type TimingTable } from '../isa/timing';
import type { Corrections, Problem } from './corrections';

const CLASSES = Object.keys(TIMING) as TimingClass[];
const CONDITIONAL = CLASSES.filter((name) => ESTIMATED_TIMING.classes[name].taken !== undefined);
/** A repeat takes one state less for each element, and must still take time. */
const MIN_STATES: Record<string, number | undefined> = { registerCode: 0, blockMove: 2, blockCompare: 2 };

const MAX_STATES = 100;

/** The keys of `corrections.states`. `callIndirectTaken` is the whole time of a `callIndirect` that is taken. */
export const TIME_NAMES: readonly string[] = [
  ...CLASSES,
  ...CONDITIONAL.map((name) => `${name}Taken`),
  'registerCode',
  'interruptEntry',
];

export function correctedTiming({ states }: Corrections): TimingTable {
  if (!states) return ESTIMATED_TIMING;
  const single = (name: string) => (typeof states[name] === 'number' ? states[name] : undefined);
  const classes = { ...ESTIMATED_TIMING.classes };
  for (const name of CLASSES) {
    const estimate: Timing = classes[name];
    const given = Object.hasOwn(states, name) ? states[name] : estimate.states;
    const bySize = typeof given === 'number' ? ([given, given, given] as const) : given;
    const whenTaken = single(`${name}Taken`);
    classes[name] = { states: bySize, taken: whenTaken === undefined ? estimate.taken : whenTaken - bySize[0] };
  }
  return {
    classes,
    registerCode: single('registerCode') ?? ESTIMATED_TIMING.registerCode,
    interruptEntry: single('interruptEntry') ?? ESTIMATED_TIMING.interruptEntry,
  };
}

export function timingProblems(corrections: Corrections): Problem[] {
  const { classes } = correctedTiming(corrections);
  return Object.entries(corrections.states ?? {}).flatMap(([name, given]): Problem[] => {
    const problem = (message: string): Problem[] => [[['states', name], message]];
    if (!TIME_NAMES.includes(name))
      return problem(`there is no time called ${name}; there are: ${TIME_NAMES.join(', ')}`);
    if (typeof given !== 'number' && !Object.hasOwn(classes, name)) return problem(`${name} is one number`);
    const conditional = CONDITIONAL.find((other) => name === `${other}Taken`);
    const least = conditional ? classes[conditional].states[0] : (MIN_STATES[name] ?? 1);
    if (Math.max(...[given].flat()) > MAX_STATES) return problem(`${name} takes at most ${MAX_STATES}`);
    return Math.min(...[given].flat()) < least ? problem(`${name} takes at least ${least}`) : [];
  });
}
