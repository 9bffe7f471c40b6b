import type { SourceRange } from '../../../base/diagnostics';
import type { Span } from '../../errors/source-error';
import type { LineRecord } from '../../object/program';
import type { Named } from '../../object/symbol';
import type { Statement, TextOrigin } from '../syntax/statement';
import type { Module } from './module';

export type StatementKind = 'instruction' | 'directive' | 'macro' | 'unknown';

/** Watches one extra pass over settled sources, so that a plain build pays nothing for the editor or a listing. */
export interface Observer {
  /** Before the statement takes effect. */
  statement?(statement: Statement, kind: StatementKind, module: Module): void;
  /** A statement that is not assembled here: a conditional skips it, or it is stored as the body of a macro or repetition. */
  passedOver?(statement: Statement, reason: 'inactive' | 'stored', module: Module): void;
  name?(named: Named, place: TextOrigin, isDefinition: boolean, module: Module): void;
  operandValue?(statement: Statement, operand: Span, value: number): void;
  /** Where in the statement's bytes an address goes that depends on the link. Not every operand tells. */
  addressField?(offset: number, size: number, isRelative: boolean): void;
  /** Both are valid only during the call. */
  emission?(record: LineRecord, bytes: Uint8Array): void;
  message?(text: string): void;
  include?(range: SourceRange, path: string | undefined): void;
}
