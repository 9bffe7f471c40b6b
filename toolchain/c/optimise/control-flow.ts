// Folds constant branches, leads jumps past empty blocks and past tests whose outcome they decide, and merges blocks.
import { holds } from '../ir/arithmetic';
import { removePredecessor, removeUnreachable, replaceIn } from '../ir/graph';
import type { Block, IrFunction, Value } from '../ir/ir';
import {
  applyReplacements,
  areSame,
  copyAttributes,
  countUses,
  forEachValue,
  isComputed,
  isConstant,
  resolveArguments,
  resolved,
  undefinedValue,
} from '../ir/values';

const MAX_ROUNDS = 6;

function jumpTo(block: Block, target: Block): void {
  for (const successor of block.successors) if (successor !== target) removePredecessor(successor, block);
  block.successors = [target];
  const { terminator } = block;
  terminator.op = 'jump';
  terminator.args = [];
  terminator.table = undefined;
}

/** Where a block goes, if its terminator has these arguments and they settle it. */
function knownSuccessor({ terminator, successors }: Block, [left, right]: Value[]): Block | undefined {
  if (terminator.op === 'switch' && isConstant(left)) return successors[terminator.table![left.constant] ?? 0];
  if (terminator.op !== 'branch' || !isConstant(left) || !isConstant(right)) return undefined;
  return successors[holds(terminator.condition, left.constant, right.constant, left.width) ? 0 : 1];
}

/** Its one value, if all its other arguments are itself. */
function trivialValue(phi: Value): Value | undefined {
  let only: Value | undefined;
  let hasUndefined = false;
  for (const argument of phi.args) {
    if (argument.op === 'undefined') hasUndefined = true;
    else if (argument !== phi) {
      if (only && !areSame(only, argument)) return undefined;
      only = argument;
    }
  }
  // A computed value need not dominate the edges that bring nothing.
  return only && hasUndefined && isComputed(only) ? undefined : (only ?? undefinedValue(phi.width));
}

const isEmpty = ({ instructions }: Block) =>
  instructions.every(({ op }, index) => op === 'bind' || index === instructions.length - 1);

class Cleaner {
  hasChanged = false;

  constructor(private readonly fn: IrFunction) {}

  foldBranches(): void {
    for (const block of this.fn.blocks) {
      const target = knownSuccessor(block, block.terminator.args);
      if (!target) continue;
      jumpTo(block, target);
      this.hasChanged = true;
    }
    if (this.hasChanged) removeUnreachable(this.fn);
  }

  removeTrivialPhis(): void {
    let hasReplaced = false;
    for (const block of this.fn.blocks) {
      for (const phi of block.phis) {
        resolveArguments(phi);
        phi.replacement = trivialValue(phi);
        hasReplaced ||= phi.replacement !== undefined;
      }
    }
    if (hasReplaced) applyReplacements(this.fn);
    this.hasChanged ||= hasReplaced;
  }

  mergeBlocks(): void {
    const merged = new Set<Block>();
    for (const block of this.fn.blocks) {
      while (!merged.has(block) && block.terminator.op === 'jump') {
        const [next] = block.successors;
        if (next.predecessors.length > 1 || next.phis.length > 0 || next === block) break;
        const { origin } = block.instructions.pop()!;
        // A `return` of a constant has no other instruction to stand for its line.
        const isExit = next.terminator.op === 'return' && next.instructions[0].origin === next.terminator.origin;
        if (origin && isExit) next.terminator.origin = origin;
        for (const value of next.instructions) {
          value.block = block;
          block.instructions.push(value);
        }
        block.successors = next.successors;
        for (const successor of next.successors) replaceIn(successor.predecessors, next, block);
        merged.add(next);
      }
    }
    if (merged.size > 0) this.fn.blocks = this.fn.blocks.filter((block) => !merged.has(block));
    this.hasChanged ||= merged.size > 0;
  }

  threadJumps(): void {
    let uses: Int32Array | undefined;
    let hasRedirected = false;
    const bypassed = new Set<Value>();
    for (const block of this.fn.blocks) {
      const { terminator, phis } = block;
      if (block.label || block.predecessors.length === 0 || !isEmpty(block)) continue;
      if (terminator.op !== 'jump' && phis.length === 0) continue;
      if (phis.length > 0 && !this.arePhisPrivate(block, (uses ??= countUses(this.fn)))) continue;
      for (const from of [...block.predecessors]) {
        const index = block.predecessors.indexOf(from);
        const seenFrom = (value: Value) => (value.op === 'phi' && value.block === block ? value.args[index] : value);
        const target =
          terminator.op === 'jump' ? block.successors[0] : knownSuccessor(block, terminator.args.map(seenFrom));
        if (!target || !this.redirect(from, block, target, seenFrom, uses)) continue;
        for (const phi of phis) bypassed.add(phi);
        this.hasChanged = hasRedirected = true;
      }
    }
    if (bypassed.size > 0) {
      forEachValue(this.fn.blocks, ({ op, args }, block) => {
        if (op === 'bind' && bypassed.has(args[0]) && args[0].block !== block) args[0] = undefinedValue(args[0].width);
      });
    }
    if (hasRedirected) removeUnreachable(this.fn);
  }

  /** Only its own terminator and the phis on its edges use them, so a path may go round the block. */
  private arePhisPrivate(block: Block, uses: Int32Array): boolean {
    const own = [...block.terminator.args];
    for (const successor of block.successors) {
      const index = successor.predecessors.indexOf(block);
      for (const phi of successor.phis) own.push(phi.args[index]);
    }
    return block.phis.every((phi) => uses[phi.id] === own.filter((value) => value === phi).length);
  }

  private redirect(from: Block, via: Block, to: Block, seenFrom: (value: Value) => Value, uses?: Int32Array): boolean {
    if (to === via || from === via) return false;
    const binds = via.instructions.slice(0, -1);
    const index = to.predecessors.indexOf(via);
    const incoming = to.phis.map((phi) => seenFrom(phi.args[index]));
    const isOnlyExit = from.successors.length === 1;
    if (from.successors.includes(to)) {
      const other = to.predecessors.indexOf(from);
      if (from.terminator.op !== 'branch' || !to.phis.every((phi, at) => areSame(phi.args[other], incoming[at])))
        return false;
      jumpTo(from, to);
    } else {
      // The block is needed to hold the phis' moves in any case, and keeps its line and its variables exact.
      const holdsMoves = !isOnlyExit && via.terminator.op === 'jump' && via.phis.length === 0 && to.phis.length > 0;
      if (holdsMoves && (binds.length > 0 || via.terminator.origin)) return false;
      replaceIn(from.successors, via, to);
      to.predecessors.push(from);
      to.phis.forEach((phi, at) => phi.args.push(incoming[at]));
      if (uses) for (const { id } of incoming) if (id >= 0) uses[id]++;
      if (isOnlyExit) this.copyBinds(binds, from, (value) => seenFrom(value));
      removePredecessor(via, from);
      if (isOnlyExit) return true;
    }
    this.copyBinds(binds, from, (value) => undefinedValue(value.width));
    return true;
  }

  /** The assignments of a block that is passed by still happen. On one edge of several, they only make the variable unknown. */
  private copyBinds(binds: Value[], block: Block, valueFor: (value: Value) => Value): void {
    for (const bind of binds) {
      const copy = copyAttributes(bind, this.fn.newValue('bind', 0, [valueFor(resolved(bind.args[0]))], bind.origin));
      copy.block = block;
      block.instructions.splice(-1, 0, copy);
    }
  }
}

export function simplifyControlFlow(fn: IrFunction): void {
  const cleaner = new Cleaner(fn);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    cleaner.hasChanged = false;
    cleaner.foldBranches();
    cleaner.removeTrivialPhis();
    cleaner.mergeBlocks();
    cleaner.threadJumps();
    if (!cleaner.hasChanged) break;
  }
}
