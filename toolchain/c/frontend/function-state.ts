import type { Position } from '../common/position';
import type { FunctionSymbol, Label, Variable } from '../common/symbols';
import type { IntegerType } from '../common/types';
import type { Expression, Statement } from './ast';

/** A part of a function that no jump may enter. */
export interface Barrier {
  readonly what: string;
  readonly position: Position;
  readonly outer: Barrier | undefined;
  /** What runs on every way out of it. */
  readonly cleanup?: Expression;
}

export interface JumpPlace {
  readonly position: Position;
  readonly barrier: Barrier | undefined;
}

export interface SwitchState {
  readonly type: IntegerType;
  readonly barrier: Barrier | undefined;
  readonly cases: { low: bigint; high: bigint; label: Label; position: Position }[];
  default?: Label;
}

/** What is known while a function's body is parsed. */
export class FunctionState {
  readonly labels = new Map<string, Label>();
  readonly definedLabels = new Map<Label, JumpPlace>();
  /** Each `goto` and `&&label`. A `goto` has a list for its cleanups, which are known once its label is. */
  readonly labelUses: (JumpPlace & { readonly label: Label; readonly cleanups?: Statement[] })[] = [];
  barrier: Barrier | undefined;
  switch: SwitchState | undefined;
  /** Where `break` and `continue` lead, if anywhere. */
  exits: Partial<Record<'break' | 'continue', Pick<JumpPlace, 'barrier'>>> = {};
  callsReturnsTwice = false;
  hasDynamicStack = false;
  /** Assembly may leave the result in a register, or return by itself. */
  hasAssembly = false;
  hasSyntaxErrors = false;

  constructor(
    readonly symbol: FunctionSymbol,
    readonly parameters: readonly Variable[],
    readonly isImplicitInt = false,
  ) {}
}
