// Where a function's variables live, and the scopes that the debugger shows them in.
import { sizeOf } from '../common/layout';
import type { Variable } from '../common/symbols';
import type { Local, Scope, Slot, Value } from '../ir/ir';
import { constant, globalAddress } from '../ir/values';
import { type Address, type Builder, inSlot } from './builder';

/** A displacement from XSP has 16 bits. Variables beyond this much are reached through pointers. */
const MAX_DIRECT_SIZE = 28000;
const MAX_SMALL_SIZE = 64;
const STACK_ALIGNMENT = 4;

export class Frame {
  private readonly addresses = new Map<Variable, Address>();
  private readonly locals = new Map<Variable, Local>();
  private directSize = 0;
  /** XSP after each variable-length array in scope, and first XSP before them all. */
  private readonly stackMarks: Address[] = [];

  constructor(private readonly b: Builder) {}

  /** Called in the entry block. */
  declare(variable: Variable, incomingOffset?: number): Address {
    const { b } = this;
    const size = sizeOf(variable.type);
    const alignment = Math.max(variable.alignment, 1);
    const isLarge = size > MAX_SMALL_SIZE && this.directSize + size > MAX_DIRECT_SIZE;
    if (incomingOffset !== undefined || (!isLarge && alignment <= b.target.maxAlignment)) {
      this.directSize += size;
      return this.place(variable, b.fn.newSlot({ size, alignment, incomingOffset }), Boolean(variable.isVariableArray));
    }
    const padded = size + alignment - 1;
    const room = isLarge ? this.allocate(constant(padded, 4)) : b.pointerTo(this.temporary(padded));
    const base = b.apply('and', b.apply('add', room, alignment - 1), -alignment);
    b.store(this.place(variable, b.fn.newSlot({ size: 4, alignment: 1 }), true), base);
    this.addresses.set(variable, { base, offset: 0 });
    return { base, offset: 0 };
  }

  private place(variable: Variable, slot: Slot, isIndirect: boolean): Address {
    if (variable.name !== '' || variable.isArrayLength)
      this.locals.set(variable, (slot.local = { variable, slot, isIndirect }));
    this.addresses.set(variable, inSlot(slot));
    return inSlot(slot);
  }

  temporary(size: number): Address {
    return inSlot(this.b.fn.newSlot({ size, alignment: this.b.target.maxAlignment }));
  }

  addressOf(variable: Variable): Address {
    if (variable.storage === 'automatic') return this.addresses.get(variable)!;
    return { base: globalAddress(this.b.symbols.of(variable)), offset: 0 };
  }

  show(variables: readonly Variable[], scope: Scope): void {
    for (const variable of variables) {
      if (variable.storage === 'automatic' && !this.locals.has(variable)) continue;
      scope.locals.push(this.locals.get(variable) ?? { variable, slot: undefined });
    }
  }

  allocate(size: Value): Value {
    const { b } = this;
    b.fn.hasDynamicStack = true;
    return b.emit('allocate', 4, [b.apply('and', b.apply('add', size, STACK_ALIGNMENT - 1), -STACK_ALIGNMENT)]);
  }

  /** Memory from `alloca` lasts until the function returns. */
  keepUntilReturn(top: Value): void {
    for (const mark of this.stackMarks) this.b.store(mark, top);
  }

  pushStackMark(top: Value): void {
    const mark = inSlot(this.b.fn.newSlot({ size: 4, alignment: 1 }));
    this.b.store(mark, top);
    this.stackMarks.push(mark);
  }

  /** Frees the arrays that `lower` has allocated. */
  withinBlock(lower: () => void): void {
    const count = this.stackMarks.length;
    lower();
    if (this.stackMarks.length === count) return;
    this.stackMarks.length = count;
    this.restoreStack();
  }

  /** For each place that a jump may reach from the scope of an array. */
  restoreStack(): void {
    const mark = this.stackMarks.at(-1);
    if (mark) this.b.emit('write-register', 0, [this.b.load(mark, 4)]).text = 'XSP';
  }
}
