// The order of the passes, and what is worth inlining.
import { mayHaveLoops, removeUnreachable } from '../ir/graph';
import type { GlobalSymbol, IrFunction, Value } from '../ir/ir';
import { forEachValue, isComputed } from '../ir/values';
import { CallGraph } from './call-graph';
import { simplifyControlFlow } from './control-flow';
import { removeDeadCode, removeDeadSlots } from './dead-code';
import { extendBeforeAdding } from './headroom';
import { inlineCalls, matchesCallee } from './inline';
import { countLoopsDown, optimiseLoops } from './loops';
import { narrowArithmetic } from './narrow';
import { promoteSlots } from './promote';
import { passInRegisters } from './register-arguments';
import { simplify } from './simplify';
import { sinkArithmetic } from './sink';

// Sizes are in instructions of the intermediate form.
const CALL_SIZE = 3;
const MAX_HINTED_SIZE = 40;
const MAX_SINGLE_USE_SIZE = 60;
const MAX_CALLER_SIZE = 3000;
/** The callee's frame becomes part of the caller's for as long as the caller runs. */
const MAX_INLINED_FRAME = 32;

function sizeOf(fn: IrFunction): number {
  let size = 0;
  forEachValue(fn.blocks, ({ op, args }) => {
    if (op === 'call') size += 1 + args.length;
    else if (!['bind', 'phi', 'parameter', 'argument', 'jump', 'return', 'trunc'].includes(op)) size++;
  });
  return size;
}

/** Its frame and its calls are the compiler's own affair. */
function isOrdinary({ source, reliesOnFrame }: IrFunction): boolean {
  return !reliesOnFrame && !source.isNaked && !source.type.isVariadic && !source.type.isInterrupt;
}

function canInline(callee: IrFunction, caller: IrFunction): boolean {
  const { source } = callee;
  if (!isOrdinary(callee) || source.inlining === 'never' || source.disablesInterrupts || source.returnsTwice)
    return false;
  if (callee.hasDynamicStack || callee.callsReturnsTwice || callee.labels.length > 0) return false;
  // A named section must have no jump tables.
  if (caller.source.section && callee.blocks.some(({ terminator }) => terminator.op === 'switch')) return false;
  // Code that is put into a section of its own, such as RAM, has to run from there.
  return source.section === undefined || source.section === caller.source.section || source.inlining === 'always';
}

function cleanUp(fn: IrFunction): void {
  simplify(fn);
  removeDeadCode(fn);
  simplifyControlFlow(fn);
}

function optimiseFunction(fn: IrFunction): void {
  simplifyControlFlow(fn);
  promoteSlots(fn);
  removeDeadCode(fn);
  simplifyControlFlow(fn);
  cleanUp(fn);
  // Addresses that have become constant may have freed more slots.
  if (promoteSlots(fn)) cleanUp(fn);
  removeDeadSlots(fn);
  removeDeadCode(fn);
  narrowArithmetic(fn);
  cleanUp(fn);
}

/** The passes that come after all inlining. */
export function finishFunction(fn: IrFunction): void {
  if (fn.callsReturnsTwice) return;
  if (mayHaveLoops(fn)) {
    if (extendBeforeAdding(fn)) {
      simplify(fn);
      removeDeadCode(fn);
    }
    optimiseLoops(fn);
    simplify(fn);
    removeDeadCode(fn);
    countLoopsDown(fn);
    cleanUp(fn);
  }
  removeDeadCode(fn);
  sinkArithmetic(fn);
}

/** Every variable stays in its slot. */
export function prepareUnoptimised(fn: IrFunction): void {
  promoteSlots(fn, (slot) => Boolean(slot.isAlwaysPromoted));
  removeDeadCode(fn);
}

/** Gives the functions with callees first. `escaping` is as for `CallGraph`. */
export function optimiseUnit(functions: readonly IrFunction[], escaping: Iterable<GlobalSymbol>): IrFunction[] {
  const graph = new CallGraph(functions, escaping);
  for (const fn of functions) if (graph.isPrivate(fn) && isOrdinary(fn)) passInRegisters(fn, graph.callsTo(fn));

  const sizes = new Map<IrFunction, number>();
  function pays(call: Value, callee: IrFunction): boolean {
    const size = sizes.get(callee)!;
    const frame = callee.slots.reduce((total, slot) => total + (slot.local && !slot.local.slot ? 0 : slot.size), 0);
    if (frame > MAX_INLINED_FRAME) return false;
    const constants = call.args.slice(1).filter((argument) => !isComputed(argument)).length;
    if (size <= CALL_SIZE + call.args.length + constants) return true;
    if (callee.source.inlining === 'hint' && size <= MAX_HINTED_SIZE) return true;
    return graph.isPrivate(callee) && graph.callsTo(callee).length === 1 && size <= MAX_SINGLE_USE_SIZE;
  }

  const order = graph.bottomUp();
  for (const fn of order) {
    // After `longjmp`, registers hold what they held at `setjmp`, so nothing is kept in them.
    if (fn.callsReturnsTwice) {
      prepareUnoptimised(fn);
      continue;
    }
    let size = sizeOf(fn);
    const hasInlined = inlineCalls(fn, (call) => {
      const callee = graph.calleeOf(call);
      if (!callee || !sizes.has(callee) || !canInline(callee, fn) || !matchesCallee(call, callee)) return undefined;
      const isWanted = callee.source.inlining === 'always' || (!fn.reliesOnFrame && pays(call, callee));
      if (!isWanted || size + sizes.get(callee)! > MAX_CALLER_SIZE) return undefined;
      size += sizes.get(callee)!;
      return callee;
    });
    if (hasInlined) removeUnreachable(fn);
    optimiseFunction(fn);
    sizes.set(fn, sizeOf(fn));
  }
  return order;
}
