import type { SourceRange } from '../diagnostics';
import type { LineRecord } from '../program';
import type { DefinitionKind, Mnemonic } from './analysis';
import type { Module } from './module';
import type { Span } from './source-error';
import type { Place, Statement } from './statement';
import type { Value } from './values';

/** Anything that a name in the source can stand for. */
export interface Named {
  readonly name: string;
  readonly kind: DefinitionKind;
  readonly range: SourceRange | undefined;
  readonly value?: Value;
  readonly elementSize?: number;
  readonly count?: number;
  readonly parameters?: readonly string[];
  readonly container?: Named;
}

/** Watches one extra pass over settled sources, so that a plain build pays nothing for the editor or a listing. */
export interface Observer {
  /** Before the statement takes effect. */
  statement?(statement: Statement, kind: Mnemonic['kind'], module: Module): void;
  /** A statement that is not assembled here: a conditional skips it, or it is stored as the body of a macro or repetition. */
  passedOver?(statement: Statement, reason: 'inactive' | 'stored', module: Module): void;
  name?(named: Named, place: Place, isDefinition: boolean, module: Module): void;
  operandValue?(statement: Statement, operand: Span, value: number): void;
  /** Both are valid only during the call. */
  emission?(record: LineRecord, bytes: Uint8Array): void;
  message?(text: string): void;
  include?(range: SourceRange, path: string | undefined): void;
}
