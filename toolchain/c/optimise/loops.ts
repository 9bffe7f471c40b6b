// Moves invariant work out of loops, steps addresses in place of multiplying, and counts down to zero.
import { allOnes, type Condition, NEGATED, signed, SWAPPED } from '../ir/arithmetic';
import {
  addPhi,
  addPreheaders,
  Dominators,
  findLoops,
  insertBeforeTerminator,
  type Loop,
  preheaderOf,
} from '../ir/graph';
import type { Block, IrFunction, Op, Value, Width } from '../ir/ir';
import { mayChange } from '../ir/memory';
import {
  applyReplacements,
  areSame,
  constant,
  countUses,
  forEachValue,
  hasEffect,
  isAddress,
  isArithmetic,
  isComputed,
  isConstant,
  isExtension,
  resolveArguments,
} from '../ir/values';
import { Headroom } from './headroom';
import { fittingWidth } from './rewriter';

/** More values than this in registers across a loop would only be spilled. */
const MAX_NEW_COUNTERS = 3;
const MIN_REDUCED_COST = 2;
const MAX_EFFECTS = 32;
const SLOW = new Set<Op>(['mul', 'udiv', 'sdiv', 'urem', 'srem']);

/** A phi that is stepped by a constant in each round. */
interface Counter {
  readonly phi: Value;
  readonly start: Value;
  readonly next: Value;
  readonly step: number;
  /** Set if the loop goes on while this holds between `next` and an invariant. */
  readonly test?: { readonly condition: Condition; readonly limit: Value };
}

/** A value that grows by `step` in each round. `cost` is the work of making it from its counter. */
interface Linear {
  readonly step: number;
  readonly cost: number;
  /** Values with one formula differ only by their offsets, and can share a counter. */
  readonly formula: string;
  readonly offset: number;
}

class LoopOptimiser {
  private readonly blocks: Block[];

  constructor(
    private readonly fn: IrFunction,
    private readonly loop: Loop,
    private readonly preheader: Block,
    private readonly dominators: Dominators,
    rank: Map<Block, number>,
  ) {
    this.blocks = [...loop.blocks].sort((a, b) => rank.get(a)! - rank.get(b)!);
  }

  private readonly isInvariant = (value: Value) => !isComputed(value) || !this.loop.blocks.has(value.block!);

  private before(op: Op, width: Width | 0, ...args: Value[]): Value {
    return insertBeforeTerminator(this.preheader, this.fn.newValue(op, width, args));
  }

  hoist(): void {
    const effects = this.blocks.flatMap(({ instructions }) => instructions.slice(0, -1).filter(hasEffect));
    const hasCall = effects.some(({ op }) => op === 'call');
    const staysInMemory = (load: Value) =>
      effects.length <= MAX_EFFECTS && !effects.some((effect) => mayChange(effect, load));
    for (const block of this.blocks) {
      const alwaysRuns = this.loop.latches.every((latch) => this.dominators.dominates(block, latch));
      const pays = (value: Value) => {
        if (value.op === 'load')
          return (
            !value.isVolatile &&
            alwaysRuns &&
            (block === this.loop.header || isAddress(value.args[0])) &&
            staysInMemory(value)
          );
        return isArithmetic(value.op) && value.op !== 'compare' && (SLOW.has(value.op) || (alwaysRuns && !hasCall));
      };
      block.instructions = block.instructions.filter((value) => {
        if (!value.args.every(this.isInvariant) || !pays(value)) return true;
        value.origin = undefined;
        insertBeforeTerminator(this.preheader, value);
        return false;
      });
    }
  }

  private counters(): Counter[] {
    const { header, latches } = this.loop;
    if (latches.length > 1) return [];
    const { terminator, successors } = latches[0];
    return header.phis.flatMap((phi) => {
      const [start, next] = header.predecessors[0] === this.preheader ? phi.args : phi.args.toReversed();
      if (next.op !== 'add' || next.args[0] !== phi || !isConstant(next.args[1])) return [];
      const counter = { phi, start, next, step: signed(next.args[1].constant, phi.width) };
      const side = terminator.op === 'branch' ? terminator.args.indexOf(next) : -1;
      if (side < 0 || !this.isInvariant(terminator.args[1 - side])) return counter;
      const condition = successors[0] === header ? terminator.condition : NEGATED[terminator.condition];
      return {
        ...counter,
        test: { condition: side === 0 ? condition : SWAPPED[condition], limit: terminator.args[1 - side] },
      };
    });
  }

  private addCounter(start: Value, step: number): [phi: Value, next: Value] {
    const { header, latches } = this.loop;
    const phi = addPhi(header, this.fn.newValue('phi', start.width, []));
    const next = insertBeforeTerminator(
      latches[0],
      this.fn.newValue('add', start.width, [phi, constant(step, start.width)]),
    );
    phi.args = header.predecessors.map((block) => (block === this.preheader ? start : next));
    return [phi, next];
  }

  reduceStrength(): void {
    const counters = new Map(this.counters().map((counter) => [counter.phi, counter]));
    if (counters.size === 0) return;
    const linear = new Map<Value, Linear>(
      [...counters].map(([phi, { step }]) => [phi, { step, cost: 0, formula: `v${phi.id}`, offset: 0 }]),
    );
    const wanted = new Set<Value>();
    let hasCall = false;
    forEachValue(this.blocks, (value) => {
      resolveArguments(value);
      hasCall ||= value.op === 'call';
      const found = this.linearForm(value, linear, counters);
      if (found) linear.set(value, found);
      else if (value.op !== 'bind') for (const argument of value.args) if (linear.has(argument)) wanted.add(argument);
    });
    const atStart = (value: Value): Value =>
      counters.get(value)?.start ??
      (linear.has(value) ? this.before(value.op, value.width, ...value.args.map(atStart)) : value);
    // Across a call, the new counter would live in the frame.
    const chosen = hasCall ? [] : [...wanted].filter((value) => linear.get(value)!.cost >= MIN_REDUCED_COST);
    const starts = new Map(chosen.map((value) => [value, atStart(value)]));
    const added = new Map<string, { phi: Value; offset: number }>();
    for (const value of chosen.sort((a, b) => linear.get(b)!.cost - linear.get(a)!.cost)) {
      const { step, formula, offset } = linear.get(value)!;
      const shared = added.get(formula);
      if (shared) [value.op, value.args] = ['add', [shared.phi, constant(offset - shared.offset, value.width)]];
      else if (added.size < MAX_NEW_COUNTERS) {
        [value.replacement] = this.addCounter(starts.get(value)!, step);
        added.set(formula, { phi: value.replacement, offset });
      }
    }
  }

  private linearForm(value: Value, linear: Map<Value, Linear>, counters: Map<Value, Counter>): Linear | undefined {
    const { op, args } = value;
    const [left, right] = args.map((argument) => linear.get(argument));
    if (isExtension(value)) {
      const counter = counters.get(args[0]);
      if (!counter || !this.neverWraps(counter, op === 'sext')) return undefined;
      return { step: counter.step, cost: 1, formula: `${op}${value.width} ${left!.formula}`, offset: 0 };
    }
    const [varying, other] = left ? [left, args[1]] : [right, args[0]];
    if (op === 'add' && varying && this.isInvariant(other)) {
      const { step, cost, formula, offset } = varying;
      if (isConstant(other)) return { ...varying, offset: (offset + other.constant) | 0 };
      const term = isComputed(other)
        ? `v${other.id}`
        : (other.symbol?.name ?? `slot${this.fn.slots.indexOf(other.slot!)}`);
      return {
        step,
        cost: cost + 1,
        formula: `${formula} + ${term}`,
        offset: (offset + (isAddress(other) ? other.constant : 0)) | 0,
      };
    }
    if (!left || (op !== 'mul' && op !== 'shl') || !isConstant(other)) return undefined;
    const factor = op === 'mul' ? other.constant : 1 << other.constant;
    return {
      step: Math.imul(left.step, factor),
      cost: left.cost + (op === 'mul' ? 8 : 1),
      formula: `(${left.formula}) * ${factor}`,
      offset: Math.imul(left.offset, factor),
    };
  }

  /** Whether the counter, extended, still grows by its step in every round. */
  private neverWraps({ phi, step }: Counter, isSigned: boolean): boolean {
    const { header, latches } = this.loop;
    return new Headroom(this.dominators).allowsOn(phi, { amount: step, isSigned }, latches[0], header);
  }

  /** For a counter that serves only to end the loop. */
  countDown(uses: Int32Array): void {
    for (const counter of this.counters()) {
      const { phi, start, next, step, test } = counter;
      if (!test || uses[phi.id] !== 1 || uses[next.id] !== 2 || (step === -1 && isConstant(test.limit, 0))) continue;
      const rounds = knownRounds(counter);
      const isCounted = rounds !== undefined || (step === 1 && (test.condition === 'ne' || this.isGuarded(counter)));
      if (!isCounted) continue;
      const total =
        rounds === undefined
          ? this.before('sub', phi.width, test.limit, start)
          : constant(rounds, fittingWidth(rounds));
      const [{ terminator, successors }] = this.loop.latches;
      terminator.args = [this.addCounter(total, -1)[1], constant(0, total.width)];
      terminator.condition = successors[0] === this.loop.header ? 'ne' : 'eq';
    }
  }

  /** The loop is entered only if its start is below its limit. */
  private isGuarded({ start, test }: Counter): boolean {
    const [guard, other] = this.preheader.predecessors;
    const { condition, limit } = test!;
    if (!guard || other || guard.terminator.op !== 'branch' || (condition !== 'lt' && condition !== 'ult'))
      return false;
    const { args } = guard.terminator;
    const known =
      guard.successors[0] === this.preheader ? guard.terminator.condition : NEGATED[guard.terminator.condition];
    if (areSame(args[0], start) && areSame(args[1], limit)) return known === condition;
    if (!areSame(args[0], limit) || !areSame(args[1], start)) return false;
    return known === SWAPPED[condition] || (known === 'ne' && condition === 'ult' && isConstant(start, 0));
  }
}

function knownRounds({ phi, start, step, test }: Counter): number | undefined {
  const { condition, limit } = test!;
  if (!isConstant(start) || !isConstant(limit) || step <= 0 || !['lt', 'le', 'ult', 'ule'].includes(condition))
    return undefined;
  const isSigned = condition === 'lt' || condition === 'le';
  const [first, last] = [start, limit].map((value) => (isSigned ? signed(value.constant, phi.width) : value.constant));
  const end = condition === 'le' || condition === 'ule' ? last + 1 : last;
  const rounds = Math.max(Math.ceil((end - first) / step), 1);
  return first + rounds * step <= allOnes(phi.width) >>> Number(isSigned) ? rounds : undefined;
}

function forEachLoop(fn: IrFunction, action: (optimiser: LoopOptimiser) => void): void {
  addPreheaders(fn);
  const dominators = new Dominators(fn);
  const rank = new Map(dominators.order.map((block, index) => [block, index]));
  for (const loop of findLoops(dominators)) {
    const preheader = preheaderOf(loop);
    if (preheader) action(new LoopOptimiser(fn, loop, preheader, dominators, rank));
  }
}

export function optimiseLoops(fn: IrFunction): void {
  forEachLoop(fn, (optimiser) => {
    optimiser.hoist();
    optimiser.reduceStrength();
  });
  applyReplacements(fn);
}

export function countLoopsDown(fn: IrFunction): void {
  const uses = countUses(fn);
  forEachLoop(fn, (optimiser) => optimiser.countDown(uses));
}
