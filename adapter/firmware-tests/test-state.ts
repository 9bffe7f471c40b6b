import type { Input } from '../../emulator/core/io';
import type { Annotation } from '../../toolchain/object/program';
import type { TestFailure } from './results';

/** A call that `@until` will cut short, and what it takes to go on after it. */
export interface PendingUntil {
  readonly at: Annotation;
  readonly goal: { readonly address: number } | { readonly time: number };
  readonly resumeAt: number;
  readonly stackPointer: number;
  /** A program that starts by loading XSP writes over the test's own stack. */
  readonly stack: readonly number[];
}

/** How far a test has come. It is replaced and never changed, so that the debugger can go back in it. Times are in ticks. */
export interface TestState {
  /** In `waiting` the test has returned, but the UART still owes it text. */
  readonly phase: 'start-up' | 'setup' | 'test' | 'waiting' | 'over';
  readonly limit: { readonly time: number; readonly seconds: number };
  /** The state count from which `@states` counts. */
  readonly mark: number;
  /** The end of all that the UART has sent, and the part of it since the last match. */
  readonly sent: string;
  readonly unmatched: string;
  readonly awaited: readonly { readonly at: Annotation; readonly bytes: string }[];
  /** Earliest first. */
  readonly delayed: readonly { readonly time: number; readonly input: Input }[];
  readonly pendingUntil: PendingUntil | undefined;
  readonly failures: readonly TestFailure[];
}

/** Takes the awaited texts that have come, each after the one before. */
export function matchUart(unmatched: string, awaited: TestState['awaited']): Pick<TestState, 'unmatched' | 'awaited'> {
  const at = awaited.length > 0 ? unmatched.indexOf(awaited[0].bytes) : -1;
  return at < 0 ? { unmatched, awaited } : matchUart(unmatched.slice(at + awaited[0].bytes.length), awaited.slice(1));
}
