import { FLAG } from '../../../chip/isa/registers';
import { conditionHolds } from '../flags';
import { setFlags, type Operations, type Semantics } from './operation';

const { Z, H, V, N, C } = FLAG;

/** A bit number of 8 to 15 on a byte reads as 0 and changes nothing. */
const bitOperation =
  (tests: boolean, change?: (value: number, mask: number, carry: number) => number): Semantics =>
  (cpu, { first, second }) => {
    const mask = 1 << (cpu.read(first) & 15);
    const value = cpu.read(second);
    if (tests) setFlags(cpu, Z | H | N, (value & mask ? 0 : Z) | H);
    if (change) cpu.write(second, change(value, mask, cpu.flags & C));
  };

const carryOperation =
  (combine: (carry: number, bit: number) => number): Semantics =>
  (cpu, { first, second }) => {
    const bit = (cpu.read(second) >> (cpu.read(first) & 15)) & 1;
    setFlags(cpu, C, combine(cpu.flags & C, bit));
  };

const bitSearch =
  (find: (value: number) => number): Semantics =>
  (cpu, { first, second }) => {
    const value = cpu.read(second);
    setFlags(cpu, V, value === 0 ? V : 0);
    if (value !== 0) cpu.write(first, find(value));
  };

export const bits = {
  bit: bitOperation(true),
  tset: bitOperation(true, (value, mask) => value | mask),
  set: bitOperation(false, (value, mask) => value | mask),
  res: bitOperation(false, (value, mask) => value & ~mask),
  chg: bitOperation(false, (value, mask) => value ^ mask),
  stcf: bitOperation(false, (value, mask, carry) => (carry ? value | mask : value & ~mask)),
  andcf: carryOperation((carry, bit) => carry & bit),
  orcf: carryOperation((carry, bit) => carry | bit),
  xorcf: carryOperation((carry, bit) => carry ^ bit),
  ldcf: carryOperation((_, bit) => bit),
  bs1f: bitSearch((value) => 31 - Math.clz32(value & -value)),
  bs1b: bitSearch((value) => 31 - Math.clz32(value)),
  rcf: (cpu) => setFlags(cpu, H | N | C, 0),
  scf: (cpu) => setFlags(cpu, H | N | C, C),
  ccf: (cpu) => setFlags(cpu, N | C, cpu.flags & C ? 0 : C),
  zcf: (cpu) => setFlags(cpu, N | C, cpu.flags & Z ? 0 : C),
  scc: (cpu, { first, second }) => cpu.write(second, Number(conditionHolds(first.value, cpu.flags))),
} satisfies Operations;
