// Hands out registers by priority: the values that are used most for the length of their lives come first. What gets
// none is moved to the frame, where most instructions can still use it, and the allocation is made again.
import { maskOf, SCRATCH, XBC, XDE, XHL, XIX, XIY, XIZ, XWA } from '../../ir/registers';
import { type MachineFunction, placeOf, type Register, type RegisterPart, UNASSIGNED } from '../machine/machine';
import { coalesce, movesOf } from './coalesce';
import { analyseLiveness, type Interval, type Liveness } from './intervals';
import { spill } from './spill';

const ALL_REGISTERS = SCRATCH | maskOf(XIZ);
const BYTE_ORDER = [XWA, XBC, XDE, XHL, XWA + 1, XBC + 1, XDE + 1, XHL + 1];
/** Only the banked registers have bytes, so others leave them alone. XIZ has to be saved, and is the last. */
const WIDE_ORDER = [XIX, XIY, XDE, XBC, XHL, XWA, XIZ];
const BANKED_FIRST = [XWA, XBC, XDE, XHL, XIX, XIY, XIZ];
/** An argument that is loaded and then used once is as well used from where it is. */
const MAX_WEIGHT_AT_HOME = 2;
/** Keeps the very shortest intervals from coming before all else. */
const LENGTH_BIAS = 12;

/** The two sides of a move, one of which is a register's own. */
type Partner = readonly [own: RegisterPart, other: RegisterPart];

const bytesTaken = ({ width, isFixed }: Register, at: number) => maskOf(at, width === 1 || isFixed ? width : 4);

class Assigner {
  /** By position. */
  private readonly occupied: Int32Array;
  private readonly partners: (Partner[] | undefined)[] = [];

  constructor(
    private readonly fn: MachineFunction,
    private readonly liveness: Liveness,
    private readonly reserved: number,
  ) {
    this.occupied = liveness.clobbered;
    for (const { to, from } of movesOf(fn)) {
      (this.partners[to.register.id] ??= []).push([to, from]);
      (this.partners[from.register.id] ??= []).push([from, to]);
    }
  }

  /** Gives those that are left without a register. */
  run(): Interval[] {
    const queue: { interval: Interval; rank: number; priority: number }[] = [];
    const spilled: Interval[] = [];
    for (const interval of this.liveness.intervals) {
      if (!interval) continue;
      const { register, crossesCall, weight } = interval;
      if (register.isFixed) {
        this.occupy(interval, register.at);
        continue;
      }
      register.at = UNASSIGNED;
      const rank = register.isTemporary ? (register.width === 1 ? 3 : 2) : Number(crossesCall);
      if (register.home && weight <= MAX_WEIGHT_AT_HOME + Number(crossesCall)) spilled.push(interval);
      else queue.push({ interval, rank, priority: crossesCall ? weight : weight / (interval.length + LENGTH_BIAS) });
    }
    for (const { interval } of queue.sort((a, b) => b.rank - a.rank || b.priority - a.priority)) {
      const at = this.choose(interval);
      if (at !== undefined) this.occupy(interval, at);
      else if (interval.register.isTemporary) throw new Error(`no register is left in ${this.fn.ir.source.name}`);
      else spilled.push(interval);
    }
    return spilled;
  }

  private occupy({ register, ranges }: Interval, at: number): void {
    const bytes = bytesTaken(register, (register.at = at));
    for (let index = 0; index < ranges.length; index += 2)
      for (let position = ranges[index]; position < ranges[index + 1]; position++) this.occupied[position] |= bytes;
  }

  private choose({ register, ranges }: Interval): number | undefined {
    let taken = this.reserved;
    for (let index = 0; index < ranges.length && taken !== ALL_REGISTERS; index += 2)
      for (let position = ranges[index]; position < ranges[index + 1] && taken !== ALL_REGISTERS; position++)
        taken |= this.occupied[position];
    const partners = this.partners[register.id] ?? [];
    const meetsByte = partners.some(([own]) => own.size === 1);
    const order = register.width === 1 ? BYTE_ORDER : meetsByte ? BANKED_FIRST : WIDE_ORDER;
    const isFree = (at: number) => (bytesTaken(register, at) & taken) === 0;
    const wish = ([own, other]: Partner) => (other.register.at === UNASSIGNED ? NaN : placeOf(other) - own.offset);
    const suits = (at: number) => order.includes(at) && isFree(at);
    const direct = partners.map(wish).find(suits);
    if (direct !== undefined) return direct;
    // Else the register that a partner would like to have.
    for (const [, { register: partner }] of partners) {
      const indirect =
        partner.at === UNASSIGNED ? this.partners[partner.id]!.slice(0, 4).map(wish).find(suits) : undefined;
      if (indirect !== undefined) return indirect;
    }
    return order.find(isFree);
  }
}

export function allocateRegisters(fn: MachineFunction): void {
  // With XIZ left alone, assembly finds the arguments where it expects them.
  const reserved = fn.ir.hasDynamicStack || fn.ir.reliesOnFrame ? maskOf(XIZ) : 0;
  coalesce(fn, analyseLiveness(fn));
  for (;;) {
    const spilled = new Assigner(fn, analyseLiveness(fn), reserved).run();
    if (spilled.length === 0) return;
    for (const register of fn.registers) if (!register.isFixed) register.at = UNASSIGNED;
    spill(fn, spilled);
  }
}
