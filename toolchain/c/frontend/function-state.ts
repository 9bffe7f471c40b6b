import type { Position } from '../common/position';
import type { FunctionSymbol, Label, Variable } from '../common/symbols';
import type { IntegerType } from '../common/types';

/** A part of a function that no jump may enter. */
export interface Barrier {
  readonly what: string;
  readonly position: Position;
  readonly outer: Barrier | undefined;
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
  /** Each `goto` and `&&label`. */
  readonly labelUses: (JumpPlace & { readonly label: Label; readonly isJump: boolean })[] = [];
  barrier: Barrier | undefined;
  switch: SwitchState | undefined;
  isInLoop = false;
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
