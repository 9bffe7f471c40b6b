import type { BuildOverrides } from '../../toolchain/build/overrides';
import type { SourceLine } from '../../toolchain/object/program';
import type { FileCoverage } from '../simulation/coverage/results';

export interface TestFailure extends SourceLine {
  readonly column?: number;
  readonly message: string;
  /** The routines and macros that led there, innermost first. */
  readonly stack?: readonly (SourceLine & { readonly name: string })[];
  /** Of a failed `@lcd`: the paths of the pictures to look at. */
  readonly pictures?: { readonly expected?: string; readonly actual: string; readonly difference?: string };
}

export interface TestResult {
  readonly name: string;
  readonly line: number;
  readonly status: 'passed' | 'failed' | 'skipped';
  readonly failures: readonly TestFailure[];
  /** What the user should know, although it fails no test. */
  readonly notes: readonly string[];
  /** The end of what the UART sent. */
  readonly uart: string;
  readonly states: number;
  readonly wallMs: number;
}

export interface FileResult {
  readonly file: string;
  readonly tests: readonly TestResult[];
  /** Faults of no one test, such as a build error. */
  readonly errors: readonly TestFailure[];
  /** The file, or its project file, could not be read at all. */
  readonly isUnreadable?: boolean;
  /** The tests that match the filter, those of other shards included. */
  readonly matched: number;
  readonly coverage: readonly FileCoverage[];
}

/** A test file, or some of its tests by name. */
export interface TestSelection {
  readonly file: string;
  readonly only?: readonly string[];
  readonly except?: readonly string[];
}

/** What to do with one test file. It can be sent to another thread. */
export interface FileJob extends TestSelection {
  /** Only the tests whose name it matches. */
  readonly filter?: RegExp;
  /** Only every `count`th test, from the one at index `first`. */
  readonly shard?: { readonly first: number; readonly count: number };
  readonly timeoutSeconds?: number;
  readonly coverage?: boolean;
  /** `@lcd` writes the pictures that differ, and passes. */
  readonly update?: boolean;
  /** Breaking a data book rule fails the test. */
  readonly strict?: boolean;
  readonly overrides?: BuildOverrides;
}

export const TEST_EVENTS_VERSION = 1;

/** The lines of `tlcs900 test --json`. */
export type TestEvent =
  | { readonly event: 'start'; readonly version: number; readonly files: readonly string[] }
  | ({ readonly event: 'test'; readonly file: string } & TestResult)
  | { readonly event: 'file'; readonly file: string; readonly errors: readonly TestFailure[] }
  | { readonly event: 'end'; readonly coverage: readonly FileCoverage[] };
