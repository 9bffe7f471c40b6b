// One walk that folds constants, applies the algebra, shares common subexpressions and forwards stores to loads.
import { SFR_END } from '../../../chip/memory-map';
import { type Condition, NEGATED, SWAPPED } from '../ir/arithmetic';
import { append, Dominators } from '../ir/graph';
import type { Block, IrFunction, Op, Origin, Value, Width } from '../ir/ir';
import { isSamePlace, mayChange } from '../ir/memory';
import {
  applyReplacements,
  areSame,
  constant,
  countUses,
  hasEffect,
  isAddress,
  isArithmetic,
  isCommutative,
  isComputed,
  isConstant,
  offsetAddress,
  resolveArguments,
} from '../ir/values';
import { rewrite } from './algebra';
import { type Comparison, simplifyComparison } from './comparisons';
import { foldHelperCall } from './helper-calls';
import type { Rewriter } from './rewriter';

/** How far back a search goes, so that the pass stays linear. */
const MAX_CANDIDATES = 24;
const MAX_GUARDS = 8;
/** Past this depth, rules are not applied to what rules have made. */
const MAX_REWRITE_DEPTH = 24;
const MAX_DISPLACEMENT = 0x7f00;

/** Operands are ordered so that constants come last. */
const rankOf = (value: Value) => (isComputed(value) ? 0 : isConstant(value) ? 2 : 1);

/** It costs no more to do again than to fetch from the frame. */
const isCheap = ({ op, args }: Value) =>
  op === 'trunc' || op === 'zext' || op === 'sext' || op === 'compare' || (op === 'add' && isConstant(args[1]));

function constantContents({ args: [base], constant: offset, width }: Value): Value | undefined {
  const data = base.symbol?.constantData;
  if (!data || offset < 0 || offset + width > data.bytes.length) return undefined;
  if (data.relocations.some((item) => item.offset < offset + width && offset < item.offset + item.size))
    return undefined;
  return constant(
    data.bytes.subarray(offset, offset + width).reduceRight((total, byte) => total * 256 + byte, 0),
    width,
  );
}

class Simplifier implements Rewriter {
  private readonly dominators: Dominators;
  private readonly uses: Int32Array;
  /** By a value's id: the arithmetic that has it as its first computed argument. */
  private readonly users: (Value[] | undefined)[] = [];
  /** By a block's id: the loads and stores whose value is still in memory at its end. */
  private readonly knownAtEnd: Value[][] = [];
  /** By a value's id: how many calls the walk had passed. */
  private readonly callsBefore: number[] = [];
  /** Of the calls that have been folded, by their low words. */
  private readonly highWords = new Map<Value, Value>();
  private calls = 0;
  private known: Value[] = [];
  private block!: Block;
  private origin: Origin | undefined;
  private depth = 0;

  constructor(private readonly fn: IrFunction) {
    this.dominators = new Dominators(fn);
    this.uses = countUses(fn);
  }

  run(): void {
    for (const block of this.dominators.order) {
      const { instructions, predecessors } = block;
      this.block = block;
      this.known = predecessors.length === 1 ? [...this.knownAtEnd[predecessors[0].id]] : [];
      block.instructions = [];
      for (const value of instructions) {
        resolveArguments(value);
        this.origin = value.origin;
        const result = this.simplify(value);
        if (result === value) continue;
        value.replacement = result;
        if (isComputed(result) && result.id < this.uses.length) this.uses[result.id] += this.uses[value.id] - 1;
      }
      this.knownAtEnd[block.id] = this.known;
    }
    applyReplacements(this.fn);
  }

  make(op: Op, width: Width, ...args: Value[]): Value {
    return this.simplify(this.fn.newValue(op, width, args, this.origin));
  }

  compare(condition: Condition, left: Value, right: Value): Value {
    const value = this.fn.newValue('compare', 1, [left, right], this.origin);
    value.condition = condition;
    return this.simplify(value);
  }

  isUsedOnce({ id }: Value): boolean {
    return id >= this.uses.length || this.uses[id] <= 1;
  }

  /** Gives what stands for the value, which is the value itself if it has been added to the block. */
  private simplify(value: Value): Value {
    const { op, args } = value;
    if (op === 'compare' || op === 'branch') {
      const outcome = this.settleComparison(value);
      if (outcome !== undefined && op === 'compare') return constant(Number(outcome), 1);
      if (outcome !== undefined) [value.condition, value.args] = ['ne', [constant(Number(outcome), 1), constant(0, 1)]];
    } else if (isArithmetic(op)) {
      if (isCommutative(op) && rankOf(args[0]) > rankOf(args[1])) args.reverse();
      const better = this.depth++ < MAX_REWRITE_DEPTH ? rewrite(this, op, value.width as Width, args) : undefined;
      this.depth--;
      if (better) return better;
    }
    if (isArithmetic(op)) return this.share(value);
    if (op === 'load' || op === 'store') this.foldDisplacement(value);
    if (op === 'load' && !value.isVolatile) return this.forward(value);
    const folded = op === 'call' && value.call!.isPure ? foldHelperCall(value) : undefined;
    if (folded) {
      this.highWords.set(folded[0], folded[1]);
      return folded[0];
    }
    if (op === 'result' && this.highWords.has(args[0])) return this.highWords.get(args[0])!;
    if (op === 'call') this.calls++;
    if (hasEffect(value) && this.known.length > 0)
      this.known = this.known.filter((access) => !mayChange(value, access));
    if (op === 'store' && !value.isVolatile) this.remember(value);
    return append(this.block, value);
  }

  private settleComparison(value: Value): boolean | undefined {
    const result = simplifyComparison(this, [value.condition, value.args[0], value.args[1]]);
    if (typeof result === 'boolean') return result;
    value.condition = result[0];
    value.args = [result[1], result[2]];
    return this.outcomeFromGuards(result);
  }

  /** The same test may have been made on the way here. */
  private outcomeFromGuards([condition, left, right]: Comparison): boolean | undefined {
    let { block } = this;
    for (let steps = 0; steps < MAX_GUARDS && block.predecessors.length > 0; steps++) {
      const parent = this.dominators.parentOf(block);
      const { op, args, condition: tested } = parent.terminator;
      if (op === 'branch' && block.predecessors.length === 1) {
        let known = parent.successors[0] === block ? tested : NEGATED[tested];
        const isSwapped = areSame(args[0], right) && areSame(args[1], left);
        if (isSwapped) known = SWAPPED[known];
        if (isSwapped || (areSame(args[0], left) && areSame(args[1], right))) {
          if (known === condition || known === NEGATED[condition]) return known === condition;
        }
      }
      block = parent;
    }
    return undefined;
  }

  private share(value: Value): Value {
    const { op, width, args, condition } = value;
    const key = args.find(isComputed);
    if (!key) return append(this.block, value);
    const candidates = (this.users[key.id] ??= []);
    for (let index = candidates.length - 1; index >= Math.max(candidates.length - MAX_CANDIDATES, 0); index--) {
      const other = candidates[index];
      if (other.op !== op || other.width !== width || other.condition !== condition) continue;
      if (!other.args.every((argument, at) => areSame(argument, args[at]))) continue;
      if (isCheap(value) && this.callsBefore[other.id] !== this.calls) continue;
      if (op === 'compare' ? other.block === this.block : this.dominators.dominates(other.block!, this.block))
        return other;
    }
    candidates.push(value);
    this.callsBefore[value.id] = this.calls;
    return append(this.block, value);
  }

  private foldDisplacement(access: Value): void {
    const { args } = access;
    const [base] = args;
    if (base.op === 'add' && isConstant(base.args[1])) {
      const total = (access.constant + base.args[1].constant) | 0;
      if (Math.abs(total) <= MAX_DISPLACEMENT) [args[0], access.constant] = [base.args[0], total];
    } else if (isAddress(base) && base.constant !== 0) {
      access.constant = (access.constant + base.constant) | 0;
      args[0] = offsetAddress(base, -base.constant);
    } else if (isConstant(base)) {
      args[0] = constant(base.constant + access.constant, 4);
      access.constant = 0;
      // Old sources often reach the ports without saying `volatile`.
      access.isVolatile ||= args[0].constant < SFR_END;
    }
  }

  private forward(load: Value): Value {
    const earlier = this.known.find((access) => isSamePlace(access, load));
    if (earlier) return earlier.op === 'store' ? earlier.args[1] : earlier;
    const contents = constantContents(load);
    if (contents) return contents;
    this.remember(load);
    return append(this.block, load);
  }

  private remember(access: Value): void {
    if (this.known.push(access) > MAX_CANDIDATES) this.known.shift();
  }
}

export function simplify(fn: IrFunction): void {
  new Simplifier(fn).run();
}
