import { lastOperand } from '../../../chip/isa/instruction';
import { FLAG } from '../../../chip/isa/registers';
import { shiftStates } from '../../../chip/isa/timing';
import { logicFlags } from '../flags';
import { setFlags, type Operations, type Semantics } from './operation';

const { H, N, C } = FLAG;

const bitwise =
  (combine: (a: number, b: number) => number, halfCarry: number): Semantics =>
  (cpu, { first, second, size }) => {
    const result = combine(cpu.read(first), cpu.read(second));
    cpu.flags = logicFlags(result, size) | halfCarry;
    cpu.write(first, result);
  };

/** The bit that a one-place shift brings in. */
type Incoming = (outgoing: number, carry: number, sign: number) => number;

const shift =
  (left: boolean, incoming: Incoming): Semantics =>
  (cpu, instruction) => {
    const { first, second, size } = instruction;
    const operand = lastOperand(instruction);
    const count = second.kind === 'none' ? 1 : ((cpu.read(first) - 1) & 15) + 1;
    if (first.kind === 'register') cpu.extraStates += shiftStates(count);
    const top = 8 * size - 1;
    let value = cpu.read(operand);
    let carry = cpu.flags & C;
    for (let i = 0; i < count; i++) {
      const sign = (value >>> top) & 1;
      const outgoing = left ? sign : value & 1;
      const bit = incoming(outgoing, carry, sign);
      value = left ? (value << 1) | bit : (value >>> 1) | (bit << top);
      carry = outgoing;
    }
    cpu.flags = logicFlags(value, size) | carry;
    cpu.write(operand, value);
  };

const rotateDigit =
  (left: boolean): Semantics =>
  (cpu, { first, second }) => {
    const a = cpu.read(first);
    const memory = cpu.read(second);
    const result = (a & 0xf0) | (left ? memory >> 4 : memory & 15);
    cpu.write(second, left ? (memory << 4) | (a & 15) : (a << 4) | (memory >> 4));
    cpu.write(first, result);
    setFlags(cpu, ~C, logicFlags(result, 1));
  };

export const logic = {
  and: bitwise((a, b) => a & b, H),
  or: bitwise((a, b) => a | b, 0),
  xor: bitwise((a, b) => a ^ b, 0),
  rlc: shift(true, (outgoing) => outgoing),
  rrc: shift(false, (outgoing) => outgoing),
  rl: shift(true, (_, carry) => carry),
  rr: shift(false, (_, carry) => carry),
  sla: shift(true, () => 0),
  sll: shift(true, () => 0),
  sra: shift(false, (_outgoing, _carry, sign) => sign),
  srl: shift(false, () => 0),
  rld: rotateDigit(true),
  rrd: rotateDigit(false),

  cpl(cpu, { first }) {
    cpu.write(first, ~cpu.read(first));
    cpu.flags |= H | N;
  },

  mirr(cpu, { first }) {
    const value = cpu.read(first);
    let mirrored = 0;
    for (let bit = 0; bit < 16; bit++) mirrored |= ((value >> bit) & 1) << (15 - bit);
    cpu.write(first, mirrored);
  },
} satisfies Operations;
