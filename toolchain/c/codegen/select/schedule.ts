// Decides which values wait for their user, so that it can take them as an operand, an address or a test.
import type { IrFunction, Value } from '../../ir/ir';
import { countUses, hasEffect, isArithmetic, isComputed, isConstant } from '../../ir/values';

/** A deeper tree of waiting values gains nothing, and the selector recurses into it. */
const MAX_DEPTH = 12;

export enum Timing {
  /** Where it stands. */
  Now,
  /** With its only user. */
  WithUser,
  /** As late as can be: a step such as that of `p++`, after the last use of the old value. */
  Late,
}

/** By a value's id. */
export function scheduleValues(fn: IrFunction, optimises: boolean): Timing[] {
  const uses = countUses(fn);
  const timing = new Array<Timing>(fn.valueCount).fill(Timing.Now);
  const users = new Array<Value | undefined>(fn.valueCount);
  const depth = new Uint8Array(fn.valueCount);
  // Counted from the end of the block, for the place at which a value is made.
  const effectsAfter = new Int32Array(fn.valueCount);
  const callsAfter = new Int32Array(fn.valueCount);
  for (const block of fn.blocks) {
    let effects = 0;
    let calls = 0;
    for (const value of block.instructions.toReversed()) {
      const { id, op, args } = value;
      if (op === 'bind') continue;
      const user = uses[id] === 1 ? users[id] : undefined;
      const canWait =
        user && timing[user.id] !== Timing.Late && depth[user.id] < MAX_DEPTH && callsAfter[user.id] === calls;
      const isClose = optimises
        ? op === 'load' || user?.origin === value.origin || args.length === 1
        : user?.origin === value.origin;
      if (canWait && isClose && (op === 'load' ? effectsAfter[user.id] === effects : isArithmetic(op))) {
        timing[id] = Timing.WithUser;
        depth[id] = depth[user.id] + 1;
      } else if (optimises && op === 'add' && isConstant(args[1]) && args[0].op === 'phi') timing[id] = Timing.Late;
      if (hasEffect(value)) effects++;
      if (op === 'call' || op === 'assembly') calls++;
      const waits = timing[id] === Timing.WithUser;
      // What a volatile load's address needs is made with the load, past no other effect.
      effectsAfter[id] = waits ? effectsAfter[user!.id] + Number(value.isVolatile) : effects;
      callsAfter[id] = calls;
      for (const argument of args) if (isComputed(argument) && argument.block === block) users[argument.id] = value;
    }
  }
  return timing;
}
