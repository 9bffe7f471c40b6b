import type { Target } from '../common/layout';
import { type Condition, holds } from '../ir/arithmetic';
import { addEdge, append } from '../ir/graph';
import type { Block, IrFunction, Op, Origin, Slot, Value, Width } from '../ir/ir';
import { RESULT_REGISTERS } from '../ir/registers';
import {
  constant,
  foldConstants,
  globalAddress,
  isAddress,
  isConstant,
  offsetAddress,
  slotAddress,
} from '../ir/values';
import type { SymbolTable } from './symbols';

/** One value, or the low and the high half of 64 bits. */
export type Words = readonly Value[];

export interface Address {
  readonly base: Value;
  readonly offset: number;
  readonly isVolatile?: boolean;
}

export const displaced = (address: Address, offset: number): Address => ({
  ...address,
  offset: address.offset + offset,
});
export const inSlot = (slot: Slot): Address => ({ base: slotAddress(slot), offset: 0 });

const MAX_DISPLACEMENT = 0x7f00;

/** Adds instructions at the end of the current block. */
export class Builder {
  block: Block;
  origin: Origin | undefined;
  private isTerminated = false;

  constructor(
    readonly fn: IrFunction,
    readonly target: Target,
    readonly symbols: SymbolTable,
    readonly optimises: boolean,
  ) {
    this.block = fn.newBlock();
    fn.blocks.push(this.block);
  }

  emit(op: Op, width: Width | 0, args: Value[]): Value {
    if (this.isTerminated) this.enter(this.fn.newBlock());
    return append(this.block, this.fn.newValue(op, width, args, this.origin));
  }

  /** The result has the width of the first operand. */
  apply(op: Op, left: Value, right?: Value | number): Value {
    const isShift = op === 'shl' || op === 'shr' || op === 'sar';
    if (right === 0 && (isShift || op === 'add')) return left;
    const second = typeof right === 'number' ? constant(right, isShift ? 1 : left.width) : right;
    if (op === 'add' && isAddress(left) && isConstant(second!)) return offsetAddress(left, second!.constant);
    const args = second ? [left, second] : [left];
    return foldConstants(op, left.width, args) ?? this.emit(op, left.width, args);
  }

  resize(value: Value, width: Width, isSigned = false): Value {
    if (value.width === width) return value;
    const op = value.width > width ? 'trunc' : isSigned ? 'sext' : 'zext';
    return foldConstants(op, width, [value]) ?? this.emit(op, width, [value]);
  }

  compare(condition: Condition, left: Value, right: Value): Value {
    if (isConstant(left) && isConstant(right))
      return constant(Number(holds(condition, left.constant, right.constant, left.width)), 1);
    const value = this.emit('compare', 1, [left, right]);
    value.condition = condition;
    return value;
  }

  pointerTo({ base, offset }: Address): Value {
    return this.apply('add', base, offset);
  }

  load(address: Address, width: Width): Value {
    return this.access('load', width, address, []);
  }

  store(address: Address, value: Value): void {
    this.access('store', 0, address, [value]);
  }

  private access(op: Op, width: Width | 0, address: Address, more: Value[]): Value {
    const isFar = Math.abs(address.offset) > MAX_DISPLACEMENT;
    const access = this.emit(op, width, [isFar ? this.pointerTo(address) : address.base, ...more]);
    access.constant = isFar ? 0 : address.offset;
    access.isVolatile = Boolean(address.isVolatile);
    return access;
  }

  /** For a value that branches of an expression have in common. */
  temporary(size: number): Address {
    return inSlot(this.fn.newSlot({ size, alignment: 1, isAlwaysPromoted: true }));
  }

  /** Of a routine that takes whole words on the stack, and touches no memory. */
  callHelper(name: string, args: Words, resultWords: number): Words {
    const call = this.emit('call', 4, [globalAddress(this.symbols.named(`_${name}`)), ...args]);
    const places = args.map((_, index) => ({ offset: 4 * index }));
    call.call = { places, stackSize: 4 * args.length, calleePops: false, isPure: true };
    return resultWords === 1 ? [call] : [call, this.furtherResult(call, RESULT_REGISTERS[1], 4)];
  }

  parameter(register: number, width: Width): Value {
    const value = this.emit('parameter', width, []);
    value.constant = register;
    return value;
  }

  furtherResult(of: Value, register: number, width: Width): Value {
    const result = this.emit('result', width, [of]);
    result.constant = register;
    return result;
  }

  terminate(op: Op, args: Value[], successors: readonly Block[]): Value {
    const terminator = this.emit(op, 0, args);
    for (const successor of successors) addEdge(this.block, successor);
    this.isTerminated = true;
    return terminator;
  }

  /** Only a jump that the source asks for has an origin, and is a place to stop at. */
  jump(to: Block, origin?: Origin): void {
    this.terminate('jump', [], [to]).origin = origin;
  }

  branch(condition: Condition, left: Value, right: Value, whenTrue: Block, whenFalse: Block): void {
    if (whenTrue === whenFalse) this.jump(whenTrue, this.origin);
    else if (isConstant(left) && isConstant(right))
      this.jump(holds(condition, left.constant, right.constant, left.width) ? whenTrue : whenFalse, this.origin);
    else this.terminate('branch', [left, right], [whenTrue, whenFalse]).condition = condition;
  }

  /** The current block falls into it. */
  enter(block: Block): void {
    if (!this.isTerminated) this.jump(block);
    this.fn.blocks.push(block);
    this.block = block;
    this.isTerminated = false;
  }
}
