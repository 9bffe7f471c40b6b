// Turns the slots whose address does not escape into SSA values. A struct or a 64-bit number is promoted part by part.
import { addPhi, Dominators } from '../ir/graph';
import type { Block, IrFunction, Origin, Slot, Value, Width } from '../ir/ir';
import { accessWidth } from '../ir/memory';
import { applyReplacements, constant, forEachValue, resolveArguments, undefinedValue } from '../ir/values';

const MAX_PARTS = 16;

interface Part {
  readonly slot: Slot;
  readonly offset: number;
  readonly width: Width;
  readonly writtenIn: Set<Block>;
  /** Some block reads it before writing it. */
  crossesBlocks: boolean;
  /** During renaming. */
  current: Value;
}

const offsetOf = (access: Value) => access.args[0].constant + access.constant;

/** Undefined where accesses overlap, other than as a load from within a part. */
function divide(slot: Slot, accesses: Value[]): Map<Value, Part> | undefined {
  const parts = new Map<Value, Part>();
  let part: Part | undefined;
  let count = 0;
  for (const access of accesses.toSorted((a, b) => offsetOf(a) - offsetOf(b) || accessWidth(b) - accessWidth(a))) {
    const offset = offsetOf(access);
    const width = accessWidth(access) as Width;
    if (offset < 0 || offset + width > slot.size) return undefined;
    if (!part || offset >= part.offset + part.width) {
      if (++count > MAX_PARTS) return undefined;
      part = { slot, offset, width, writtenIn: new Set(), crossesBlocks: false, current: undefinedValue(width) };
    }
    if (offset + width > part.offset + part.width || (access.op === 'store' && width !== part.width)) return undefined;
    parts.set(access, part);
  }
  return parts;
}

/** The part that each promotable access touches, and the slots that go. */
function findParts(fn: IrFunction, isWanted: (slot: Slot) => boolean): [Map<Value, Part>, Set<Slot>] {
  const accesses = new Map(fn.slots.filter(isWanted).map((slot) => [slot, [] as Value[]]));
  forEachValue(fn.blocks, (value) => {
    if (value.op === 'bind') return;
    if (value.op === 'argument') accesses.delete(value.slot!);
    const isAccess = (value.op === 'load' || value.op === 'store') && !value.isVolatile;
    value.args.forEach(({ op, slot }, index) => {
      if (op !== 'slot') return;
      if (isAccess && index === 0) accesses.get(slot!)?.push(value);
      else accesses.delete(slot!);
    });
  });
  const partOf = new Map<Value, Part>();
  const promoted = new Set<Slot>();
  for (const [slot, list] of accesses) {
    // A parameter that is never touched stays where the debugger can see it.
    const parts = list.length === 0 && slot.incomingOffset !== undefined ? undefined : divide(slot, list);
    if (!parts) continue;
    promoted.add(slot);
    for (const [access, part] of parts) partOf.set(access, part);
    for (const access of list) {
      const part = parts.get(access)!;
      if (access.op === 'store') part.writtenIn.add(access.block!);
      else part.crossesBlocks ||= !part.writtenIn.has(access.block!);
    }
  }
  return [partOf, promoted];
}

function dominanceFrontiers(fn: IrFunction, dominators: Dominators): Block[][] {
  const frontiers = Array.from({ length: fn.blockCount }, (): Block[] => []);
  for (const block of fn.blocks) {
    if (block.predecessors.length < 2) continue;
    const parent = dominators.parentOf(block);
    for (const from of block.predecessors)
      for (let at = from; at !== parent && frontiers[at.id].at(-1) !== block; at = dominators.parentOf(at))
        frontiers[at.id].push(block);
  }
  return frontiers;
}

function placePhis(fn: IrFunction, parts: Iterable<Part>, dominators: Dominators): Map<Value, Part> {
  const frontiers = dominanceFrontiers(fn, dominators);
  const phis = new Map<Value, Part>();
  for (const part of parts) {
    if (!part.crossesBlocks) continue;
    const joins = new Set<Block>();
    for (const block of part.writtenIn) for (const join of frontiers[block.id]) joins.add(join);
    for (const block of joins) {
      for (const join of frontiers[block.id]) joins.add(join);
      const args = block.predecessors.map(() => part.current);
      phis.set(addPhi(block, fn.newValue('phi', part.width, args)), part);
    }
  }
  return phis;
}

class Renamer {
  /** What to put back when the walk leaves the blocks that a block dominates. */
  private readonly undo: [Part, Value][] = [];
  private block!: Block;

  constructor(
    private readonly fn: IrFunction,
    private readonly partOf: Map<Value, Part>,
    private readonly phis: Map<Value, Part>,
  ) {}

  run(dominators: Dominators, parts: Iterable<Part>): void {
    const open: { block: Block; undoLength: number }[] = [];
    for (const block of dominators.preorder()) {
      while (open.length > 0 && !dominators.dominates(open[open.length - 1].block, block))
        for (const [part, value] of this.undo.splice(open.pop()!.undoLength).reverse()) part.current = value;
      open.push({ block, undoLength: this.undo.length });
      const { instructions } = block;
      block.instructions = [];
      this.block = block;
      if (open.length === 1) for (const part of parts) this.takeArgument(part);
      for (const phi of block.phis) if (this.phis.has(phi)) this.assign(this.phis.get(phi)!, phi, undefined);
      for (const value of instructions) this.rename(value);
      for (const successor of block.successors) {
        if (successor.phis.length === 0) continue;
        const index = successor.predecessors.indexOf(block);
        for (const phi of successor.phis) if (this.phis.has(phi)) phi.args[index] = this.phis.get(phi)!.current;
      }
    }
  }

  private add(op: Value['op'], width: Width | 0, args: Value[], origin: Origin | undefined): Value {
    const value = this.fn.newValue(op, width, args, origin);
    value.block = this.block;
    this.block.instructions.push(value);
    return value;
  }

  private takeArgument(part: Part): void {
    if (part.slot.incomingOffset === undefined) return;
    const argument = this.add('argument', part.width, [], undefined);
    argument.slot = part.slot;
    argument.constant = part.offset;
    this.assign(part, argument, undefined);
  }

  private assign(part: Part, value: Value, origin: Origin | undefined): void {
    this.undo.push([part, part.current]);
    part.current = value;
    if (!part.slot.local) return;
    const bind = this.add('bind', 0, [value], origin);
    bind.local = part.slot.local;
    bind.constant = part.offset;
  }

  private rename(value: Value): void {
    resolveArguments(value);
    const part = this.partOf.get(value);
    if (!part) this.block.instructions.push(value);
    else if (value.op === 'store') this.assign(part, value.args[1], value.origin);
    else {
      let result = part.current;
      const skipped = offsetOf(value) - part.offset;
      if (skipped > 0) result = this.add('shr', part.width, [result, constant(8 * skipped, 1)], value.origin);
      value.replacement = value.width < part.width ? this.add('trunc', value.width, [result], value.origin) : result;
    }
  }
}

/** Returns whether there was anything to promote. */
export function promoteSlots(fn: IrFunction, isWanted: (slot: Slot) => boolean = () => true): boolean {
  if (!fn.slots.some(isWanted)) return false;
  const [partOf, promoted] = findParts(fn, isWanted);
  if (promoted.size === 0) return false;
  const parts = new Set(partOf.values());
  const dominators = new Dominators(fn);
  new Renamer(fn, partOf, placePhis(fn, parts, dominators)).run(dominators, parts);
  applyReplacements(fn);

  for (const { local } of promoted) if (local) local.slot = undefined;
  fn.slots = fn.slots.filter((slot) => !promoted.has(slot) || slot.incomingOffset !== undefined);
  forEachValue(fn.blocks, ({ op, args }) => {
    if (op === 'bind' && args[0].op === 'slot' && promoted.has(args[0].slot!)) args[0] = undefinedValue(4);
  });
  return true;
}
