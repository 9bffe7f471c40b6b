// Replaces a call by a copy of the callee.
import { addEdge, addPhi, append, replaceIn } from '../ir/graph';
import type { Block, IrFunction, Local, Origin, Scope, Slot, Value, Width } from '../ir/ir';
import { applyReplacements, copyAttributes, forEachValue, isComputed, slotAddress, undefinedValue } from '../ir/values';

const parametersOf = (fn: IrFunction) => fn.blocks[0].instructions.filter(({ op }) => op === 'parameter');

/** A call without a prototype may pass anything. */
export function matchesCallee({ call, args, width }: Value, callee: IrFunction): boolean {
  const { places, stackSize, calleePops } = call!;
  if (stackSize !== callee.stackSize || calleePops !== callee.calleePops) return false;
  const returned = callee.blocks.find(({ terminator }) => terminator.op === 'return')?.terminator.args;
  if (returned && (returned[0]?.width ?? 0) !== width) return false;
  return parametersOf(callee).every((parameter) => {
    const index = places.findIndex(({ register }) => register === parameter.constant);
    return index >= 0 && args[index + 1].width >= parameter.width;
  });
}

function memoized<Key, Result>(create: (key: Key) => Result): (key: Key) => Result {
  const known = new Map<Key, Result>();
  return (key) => {
    if (!known.has(key)) known.set(key, create(key));
    return known.get(key)!;
  };
}

class Copier {
  private readonly values: Value[] = [];
  private readonly slots = new Map<Slot, Slot>();

  constructor(
    private readonly fn: IrFunction,
    private readonly callee: IrFunction,
    private readonly call: Value,
  ) {
    for (const slot of callee.slots) this.slots.set(slot, fn.newSlot({ size: slot.size, alignment: slot.alignment }));
    for (const [slot, copy] of this.slots) if (slot.local) copy.local = this.local(slot.local);
  }

  private readonly local = memoized((local: Local): Local => ({
    ...local,
    slot: local.slot && this.slots.get(local.slot),
  }));

  private readonly scope = memoized(({ parent, locals, inlined }: Scope): Scope => {
    const { origin } = this.call;
    return {
      parent: parent ? this.scope(parent) : (origin?.scope ?? this.fn.scope),
      locals: locals.map(this.local),
      inlined: parent ? inlined : { callee: this.callee.source, call: origin },
    };
  });

  private readonly origin = memoized((origin: Origin): Origin => ({ ...origin, scope: this.scope(origin.scope) }));

  private readonly block = memoized((_: Block) => this.fn.newBlock());

  private add(block: Block, op: Value['op'], width: Width | 0, args: Value[]): Value {
    return append(block, this.fn.newValue(op, width, args, this.call.origin));
  }

  /** The callee's parameters on the stack become slots of the caller. */
  private passArguments(block: Block): void {
    const { args, call } = this.call;
    call!.places.forEach(({ offset, blockSize }, index) => {
      if (offset === undefined) return;
      const slot = this.callee.slots.find(
        ({ incomingOffset: start, size }) => start !== undefined && offset >= start && offset < start + size,
      );
      if (!slot) return;
      const within = offset - slot.incomingOffset!;
      const address = slotAddress(this.slots.get(slot)!, within);
      let value = args[index + 1];
      if (blockSize !== undefined) {
        this.add(block, 'copy', 0, [address, value]).constant = Math.min(blockSize, slot.size - within);
        return;
      }
      if (value.width > slot.size - within) value = this.add(block, 'trunc', slot.size - within > 1 ? 2 : 1, [value]);
      this.add(block, 'store', 0, [address, value]);
    });
  }

  private copyValue(value: Value, block: Block): void {
    const { op, width } = value;
    if (op === 'parameter') {
      const passed =
        this.call.args[1 + this.call.call!.places.findIndex(({ register }) => register === value.constant)];
      this.values[value.id] = passed.width === width ? passed : this.add(block, 'trunc', width, [passed]);
      return;
    }
    const origin = value.origin && this.origin(value.origin);
    const copy = copyAttributes(value, this.fn.newValue(op === 'argument' ? 'load' : op, width, [], origin));
    if (op === 'argument') copy.args = [slotAddress(this.slots.get(value.slot!)!)];
    copy.slot = undefined;
    copy.local = value.local && this.local(value.local);
    this.values[value.id] = op === 'phi' ? addPhi(block, copy) : append(block, copy);
  }

  private argument(value: Value): Value {
    if (isComputed(value)) return this.values[value.id];
    return value.op === 'slot' ? slotAddress(this.slots.get(value.slot!)!, value.constant) : value;
  }

  /** Gives the new blocks, and the values that are returned. */
  run(before: Block, after: Block): [Block[], Value[]] {
    const { blocks } = this.callee;
    this.passArguments(before);
    this.add(before, 'jump', 0, []);
    addEdge(before, this.block(blocks[0]));
    forEachValue(blocks, (value, block) => this.copyValue(value, this.block(block)));
    forEachValue(blocks, ({ id, op, args }) => {
      if (op !== 'parameter' && op !== 'argument') this.values[id].args = args.map((value) => this.argument(value));
    });
    let results: Value[] = [];
    for (const block of blocks) {
      const copy = this.block(block);
      copy.predecessors.push(...block.predecessors.map(this.block));
      copy.successors = block.successors.map(this.block);
      // A function has one return at most.
      if (block.terminator.op !== 'return') continue;
      results = copy.instructions.pop()!.args;
      this.add(copy, 'jump', 0, []);
      addEdge(copy, after);
    }
    return [blocks.map(this.block), results];
  }
}

/** `choose` gives the callee to copy, for a call that is to be replaced. Returns whether there was one. */
export function inlineCalls(fn: IrFunction, choose: (call: Value) => IrFunction | undefined): boolean {
  const blocks: Block[] = [];
  const returned = new Map<Value, Value[]>();
  for (const original of fn.blocks) {
    const { instructions, successors } = original;
    let block = original;
    block.instructions = [];
    block.successors = [];
    blocks.push(block);
    for (const value of instructions) {
      const callee = value.op === 'call' ? choose(value) : undefined;
      if (value.op === 'result' && returned.has(value.args[0]))
        value.replacement = returned.get(value.args[0])![1] ?? undefinedValue(value.width);
      else if (!callee) append(block, value);
      else {
        const after = fn.newBlock();
        const [copies, results] = new Copier(fn, callee, value).run(block, after);
        value.replacement = results[0] ?? undefinedValue(value.width);
        returned.set(value, results);
        for (const copy of copies) blocks.push(copy);
        blocks.push((block = after));
      }
    }
    block.successors = successors;
    if (block !== original) for (const successor of successors) replaceIn(successor.predecessors, original, block);
  }
  fn.blocks = blocks;
  if (returned.size > 0) applyReplacements(fn);
  return returned.size > 0;
}
