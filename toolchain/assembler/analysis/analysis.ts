import type { SourceRange } from '../../../base/diagnostics';
import type { Dialect } from '../../expressions/dialect';
import type { LineRecord } from '../../object/program';
import type { DefinitionKind } from '../../object/symbol';
import type { StatementKind } from '../module/observer';

/** A repetition's line may give bytes a million times; a line keeps the first of its emissions. */
export const MAX_EMISSIONS = 4096;

/** What the assembler saw in the sources, for the editor. Everything here survives errors in the source. */
export interface Analysis {
  /** Every source and include file, by absolute path. */
  readonly files: ReadonlyMap<string, FileAnalysis>;
  /** Everything that the sources define, and the predefined symbols that they use. */
  readonly definitions: readonly Definition[];
  /** Adds a use that the assembler cannot see, such as one in an `@` comment. */
  addReference(definition: Definition, range: SourceRange): void;
}

export interface FileAnalysis {
  readonly path: string;
  readonly dialect: Dialect;
  /** Line n is at index n - 1. */
  readonly lines: readonly LineAnalysis[];
  readonly includes: readonly Include[];
  readonly blocks: readonly SourceBlock[];
}

/** A statement that `\` continues belongs to its first line; its ranges may lie on the later ones. */
export interface LineAnalysis {
  readonly text: string;
  /** Without its colon. */
  readonly label?: SourceRange;
  readonly mnemonic?: MnemonicAnalysis;
  readonly operands: readonly OperandAnalysis[];
  /** From the `;`. */
  readonly comment?: SourceRange;
  /** One for each time that the line gave or reserved bytes. A macro call has those of its expansion. */
  readonly emissions: readonly Emission[];
  /** The names on the line that were resolved, by column. */
  readonly occurrences: readonly Occurrence[];
  /** Skipped by a conditional every time, or after `end`. */
  readonly inactive: boolean;
}

export interface MnemonicAnalysis extends SourceRange {
  /** In lower case, with any size suffix. */
  readonly name: string;
  readonly kind: StatementKind;
}

export interface OperandAnalysis extends SourceRange {
  readonly text: string;
  /** Of a constant; of a memory operand, its address or displacement. In a macro, that of the first expansion. */
  readonly value?: number;
}

/** `file` and `line` are those of the instruction or data line itself. */
export interface Emission extends LineRecord {
  /** Empty for reserved space. */
  readonly bytes: Uint8Array;
}

export interface Occurrence extends SourceRange {
  readonly definition: Definition;
  readonly isDefinition: boolean;
  /** The name is put together from macro arguments, so the text here is not the name and cannot be renamed. */
  readonly composed: boolean;
}

/** One place that defines a name: a label in a macro has one definition for all expansions. */
export interface Definition {
  /** In full: `owner.local` for a dot local. */
  readonly name: string;
  readonly kind: DefinitionKind;
  /** Undefined for predefined symbols and those of the build's options. */
  readonly range?: SourceRange;
  readonly value?: number | string;
  /** For data: bytes in one element, and how many elements there are. */
  readonly elementSize?: number;
  readonly count?: number;
  /** Of a macro or function. */
  readonly parameters?: readonly string[];
  /** The label of a dot local; the macro of a parameter or private label; else the AS section. */
  readonly container?: Definition;
  /** The source files in whose assembly it is visible by its name. */
  readonly modules: readonly string[];
  /** The definition and every reference. */
  readonly occurrences: readonly Occurrence[];
}

export interface Include extends SourceRange {
  /** Undefined when the file was not found, or is built in. */
  readonly path?: string;
}

/** From an opening directive to the one that closes it, or to the next branch of a conditional. */
export interface SourceBlock {
  readonly kind: 'macro' | 'repeat' | 'conditional' | 'section' | 'struct';
  readonly start: number;
  readonly end: number;
}
