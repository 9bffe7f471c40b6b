import type { DebugInfo } from './debug-model';

export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
}

export interface Image {
  /** Sorted by address; none overlap. */
  readonly segments: readonly Segment[];
  readonly entry?: number;
}

/** `file` is an absolute path; lines count from 1. */
export interface SourceLine {
  readonly file: string;
  readonly line: number;
}

/** A line, and in C the column at which one of its statements begins. */
export interface SourceStatement extends SourceLine {
  readonly column?: number;
}

/** The bytes that one source line gave, once: a macro's line has a record for each expansion. */
export interface LineRecord extends SourceStatement {
  readonly address: number;
  readonly length: number;
  /** `unknown` comes from other tools' files that do not tell code from data. */
  readonly kind: 'code' | 'data' | 'reserved' | 'unknown';
  /** For what is banked in or copied to its address at run time: where the image has it. */
  readonly storedAt?: number;
  /** In C, where a record is a run of instructions: whether its statement begins here. */
  readonly isStatement?: boolean;
  /** That statement is the condition of a `for` that has a third part. */
  readonly isLoopTest?: boolean;
  /** The macro calls that led to the line, innermost first. */
  readonly expandedFrom?: readonly SourceStatement[];
}

export interface ProgramSymbol {
  /** As the source spells it; a local label is `owner.local`. */
  readonly name: string;
  readonly value: number;
  /** `data` labels a `db`, `dw`, `ds` or the like; `code` is any other label. */
  readonly kind: 'code' | 'data' | 'constant';
  /** A local label, or one inside a macro: it does not start a routine. */
  readonly local?: boolean;
  /** For data: bytes in one element, and how many elements there are. */
  readonly elementSize?: number;
  readonly count?: number;
  /** For a C function or variable: its bytes, and its name with the prefix that assembly sees. */
  readonly size?: number;
  readonly assemblyName?: string;
  readonly definedAt?: SourceLine;
  /** For a label: as in `LineRecord`. */
  readonly storedAt?: number;
}

/** A comment that starts with `@`, such as `; @assert A == 5`. */
export interface Annotation extends SourceLine {
  /** The column of the `@`. */
  readonly column: number;
  /** From the `@` to the end of the line. */
  readonly text: string;
  /** The location counter after the comment's line: the address of whatever follows. */
  readonly address: number;
  /** As in `LineRecord`. */
  readonly storedAt?: number;
  /** How many of `Program.lines` were assembled before it. */
  readonly recordsBefore: number;
  /** A label of the same address comes before it. */
  readonly followsLabel: boolean;
  /** The labels of the same address that come after it, as they are written: a jump to one of them passes it by. */
  readonly labelsAfter: readonly string[];
  /** The macro calls that led to it, innermost first. */
  readonly expandedFrom?: readonly SourceLine[];
}

/** A function of the user's that the link left out. */
export interface UnusedFunction extends SourceLine {
  readonly name: string;
  /** Those that have statements. */
  readonly lines: readonly number[];
  /** The statement of each conditional jump. */
  readonly branches: readonly SourceStatement[];
}

/** What the debugger needs, whether it came from our assembler or from another tool's files. */
export interface Program extends Image {
  readonly symbols: readonly ProgramSymbol[];
  /** In the order of assembly. */
  readonly lines: readonly LineRecord[];
  readonly annotations: readonly Annotation[];
  /** For coverage, which would look too good without them. */
  readonly unusedFunctions?: readonly UnusedFunction[];
  /** Of the C sources. */
  readonly debug?: DebugInfo;
}
