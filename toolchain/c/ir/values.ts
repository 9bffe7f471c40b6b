import { allOnes, cut, evaluate, highestBit } from './arithmetic';
import { type Block, type GlobalSymbol, type IrFunction, type Op, type Slot, Value, type Width } from './ir';

const NO_ARGUMENTS: Value[] = [];

export function constant(number: number, width: number): Value {
  const value = new Value(-1, 'constant', width as Width, NO_ARGUMENTS);
  value.constant = cut(number, width);
  return value;
}

export const undefinedValue = (width: number) => new Value(-1, 'undefined', width as Width, NO_ARGUMENTS);

export function globalAddress(symbol: GlobalSymbol, offset = 0): Value {
  const value = new Value(-1, 'global', 4, NO_ARGUMENTS);
  value.symbol = symbol;
  value.constant = offset | 0;
  return value;
}

export function slotAddress(slot: Slot, offset = 0): Value {
  const value = new Value(-1, 'slot', 4, NO_ARGUMENTS);
  value.slot = slot;
  value.constant = offset | 0;
  return value;
}

/** False for the constant kinds. */
export const isComputed = (value: Value) => value.id >= 0;
export const isConstant = (value: Value, number?: number) =>
  value.op === 'constant' && (number === undefined || value.constant === number);
export const isAddress = (value: Value) => value.op === 'global' || value.op === 'slot';
export const isExtension = (value: Value) => value.op === 'zext' || value.op === 'sext';

export function offsetAddress(address: Value, offset: number): Value {
  const total = address.constant + offset;
  return address.op === 'global' ? globalAddress(address.symbol!, total) : slotAddress(address.slot!, total);
}

export function areSame(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (isComputed(a) || a.op !== b.op || a.width !== b.width) return false;
  return a.constant === b.constant && a.symbol === b.symbol && a.slot === b.slot;
}

/** The result of an operation on constants, if it has one. */
export function foldConstants(op: Op, width: number, args: readonly Value[]): Value | undefined {
  const [left, right] = args;
  if (!isConstant(left) || (right && !isConstant(right))) return undefined;
  const result = evaluate(op, left.constant, right?.constant ?? 0, left.width);
  return result === undefined ? undefined : constant(result, width);
}

const COMMUTATIVE = new Set<Op>(['add', 'mul', 'and', 'or', 'xor']);
// prettier-ignore
const ARITHMETIC = new Set<Op>([
  ...COMMUTATIVE, 'sub', 'udiv', 'sdiv', 'urem', 'srem', 'shl', 'shr', 'sar', 'neg', 'not', 'zext', 'sext', 'trunc', 'compare',
]);
const WITHOUT_EFFECT = new Set<Op>([...ARITHMETIC, 'phi', 'parameter', 'argument', 'result', 'bind']);

export const isCommutative = (op: Op) => COMMUTATIVE.has(op);
/** It depends on its arguments alone, and never traps. */
export const isArithmetic = (op: Op) => ARITHMETIC.has(op);

export function hasEffect(value: Value): boolean {
  if (value.op === 'load') return value.isVolatile;
  return value.op === 'call' ? !value.call!.isPure : !WITHOUT_EFFECT.has(value.op);
}

export function resolved(value: Value): Value {
  let last = value;
  while (last.replacement) last = last.replacement;
  if (last !== value) value.replacement = last;
  return last;
}

export function resolveArguments({ args }: Value): void {
  for (let index = 0; index < args.length; index++) if (args[index].replacement) args[index] = resolved(args[index]);
}

export function forEachValue(blocks: readonly Block[], action: (value: Value, block: Block) => void): void {
  for (const block of blocks) {
    for (const phi of block.phis) action(phi, block);
    for (const value of block.instructions) action(value, block);
  }
}

/** Drops the replaced values, and makes their users use the replacements. */
export function applyReplacements(fn: IrFunction): void {
  const stays = (value: Value) => (resolveArguments(value), !value.replacement);
  for (const block of fn.blocks) {
    if (block.phis.length > 0) block.phis = block.phis.filter(stays);
    block.instructions = block.instructions.filter(stays);
  }
}

/** By the value's id. Debug information is no use. */
export function countUses(fn: IrFunction): Int32Array {
  const uses = new Int32Array(fn.valueCount);
  forEachValue(fn.blocks, ({ op, args }) => {
    if (op !== 'bind') for (const { id } of args) if (id >= 0) uses[id]++;
  });
  return uses;
}

export function copyAttributes(from: Value, to: Value): Value {
  to.constant = from.constant;
  to.condition = from.condition;
  to.isVolatile = from.isVolatile;
  to.slot = from.slot;
  to.local = from.local;
  to.call = from.call;
  to.assembly = from.assembly;
  to.table = from.table?.slice();
  to.text = from.text;
  return to;
}

const MAX_BOUND_DEPTH = 4;

/** No value of it, taken as unsigned, is larger. */
export function upperBound(value: Value, depth = 0): number {
  const limit = allOnes(value.width);
  if (value.op === 'constant') return value.constant;
  if (value.op === 'compare') return 1;
  if (depth > MAX_BOUND_DEPTH) return value.op === 'zext' ? allOnes(value.args[0].width) : limit;
  const bound = (index: number) => upperBound(resolved(value.args[index]), depth + 1);
  const known = value.args[1]?.op === 'constant' ? value.args[1].constant : undefined;
  switch (value.op) {
    case 'zext':
      return bound(0);
    case 'trunc':
      return Math.min(bound(0), limit);
    case 'and':
      return Math.min(bound(0), bound(1));
    case 'or':
    case 'xor':
      return 2 ** (highestBit(bound(0) | bound(1)) + 1) - 1;
    case 'add':
      return Math.min(bound(0) + bound(1), limit);
    case 'mul':
      return Math.min(bound(0) * bound(1), limit);
    case 'shl':
      return known === undefined ? limit : Math.min(bound(0) * 2 ** known, limit);
    case 'shr':
      return Math.floor(bound(0) / 2 ** (known ?? 0));
    case 'udiv':
      return Math.floor(bound(0) / (known || 1));
    case 'urem':
      return known ? known - 1 : bound(0);
    default:
      return limit;
  }
}

export const isNonNegative = (value: Value) => upperBound(value) <= allOnes(value.width) >>> 1;
