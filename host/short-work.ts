import { setFlagsFromString } from 'node:v8';

const [MAJOR, MINOR] = process.versions.v8.split('.').map(Number);
/** Later engines count calls instead, and complain of a flag that they do not know. */
const HAS_INTERRUPT_BUDGET = MAJOR === 11 && MINOR <= 3;

/** Each with its usual setting. */
const FLAGS: readonly (readonly [brief: string, usual: string])[] = [
  ['--no-turbo-inlining', '--turbo-inlining'],
  ...(HAS_INTERRUPT_BUDGET ? [['--interrupt-budget=500000', '--interrupt-budget=67584'] as const] : []),
];

/**
 * For work that is spread over much code and soon over, as compiling C is. Left to itself, V8 spends more processor
 * time on optimising the compiler than on running it, and on a small computer that takes the processor away from it.
 */
export function asShortWork<T>(work: () => T): T {
  for (const [brief] of FLAGS) setFlagsFromString(brief);
  try {
    return work();
  } finally {
    for (const [, usual] of FLAGS) setFlagsFromString(usual);
  }
}
