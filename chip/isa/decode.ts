import { ADDRESS_MASK } from '../memory-map';
import { EXTENDED, FORMS, MODE, moduloStep, opcodeSpan, PREFIX, type Form, type OpcodeMap, type Slot } from './forms';
import type { AddressMode, Instruction, Operand, OperandKind, UndefinedOpcode } from './instruction';
import { codeOfField, REG, registerAt } from './registers';
import { ESTIMATED_TIMING, shiftStates, type TimingTable } from './timing';

export type ByteSource = (address: number) => number;

function operand(
  kind: OperandKind,
  size = 0,
  register = 0,
  value = 0,
  mode: AddressMode = 'absolute',
  index = 0,
  width = 0,
): Operand {
  return { kind, size, register, value, mode, index, width };
}

const NONE = operand('none');
const constant = (value: number, size = 1) => operand('immediate', size, 0, value);
const registerOperand = (code: number, size: number) =>
  registerAt(code, size) ? operand('register', size, code) : undefined;

const MAP_NUMBER: Record<OpcodeMap, number> = { first: 0, register: 1, source: 2, destination: 3 };

/** The size is part of the key only where the prefix gives it. */
function formKey(map: OpcodeMap, size: number, opcode: number): number {
  const prefixSize = map === 'register' || map === 'source' ? size : 0;
  return ((MAP_NUMBER[map] * 8 + prefixSize) << 8) | opcode;
}

const formByKey = new Map(
  FORMS.flatMap((form) =>
    Array.from(
      { length: opcodeSpan(form) },
      (_, low) => [formKey(form.map, form.size, form.opcode + low), form] as const,
    ),
  ),
);

class Decoder {
  length = 0;
  private prefix = 0;
  private opcode = 0;
  private size = 0;
  private hasRegisterCode = false;
  private pcRelative = false;
  // The operand that the prefix names.
  private register = 0;
  private mode: AddressMode = 'absolute';
  private value = 0;
  private index = 0;
  private width = 0;

  constructor(
    private readonly read: ByteSource,
    private readonly address: number,
  ) {}

  decode({ classes, registerCode }: TimingTable): Instruction | undefined {
    this.prefix = this.unsigned(1);
    const map = this.readPrefix();
    if (!map) return undefined;
    this.opcode = map === 'first' ? this.prefix : this.unsigned(1);
    const form = formByKey.get(formKey(map, this.size, this.opcode));
    if (!form || form.prefixes?.includes(this.prefix) === false) return undefined;
    if (this.pcRelative && form.mnemonic !== 'lda') return undefined;
    const first = form.slots.length > 0 ? this.readOperand(form, form.slots[0]) : NONE;
    const second = form.slots.length > 1 ? this.readOperand(form, form.slots[1]) : NONE;
    if (!first || !second) return undefined;

    const timing = classes[form.timing];
    const countStates = form.slots[0] === 'count' ? shiftStates(first.value) : 0;
    return {
      address: this.address,
      length: this.length,
      mnemonic: this.pcRelative ? 'ldar' : form.mnemonic,
      form,
      size: form.size,
      first,
      second,
      states: timing.states[form.size >> 1] + countStates + (this.hasRegisterCode ? registerCode : 0),
      takenStates: timing.taken ?? 0,
    };
  }

  private unsigned(bytes: number): number {
    let value = 0;
    for (let i = 0; i < bytes; i++) value |= this.read((this.address + this.length++) & ADDRESS_MASK) << (8 * i);
    return value >>> 0;
  }

  private signed(bytes: number): number {
    const unused = 32 - 8 * bytes;
    return (this.unsigned(bytes) << unused) >> unused;
  }

  private relativeAddress(bytes: number): number {
    const distance = this.signed(bytes);
    return (this.address + this.length + distance) & ADDRESS_MASK;
  }

  private readPrefix(): OpcodeMap | undefined {
    const { prefix } = this;
    if (prefix < PREFIX.sourceIndirect[0] || prefix > PREFIX.destination + MODE.increment) return 'first';
    const sizeBits = (prefix >> 4) & 3;
    const memoryMap = sizeBits === 3 ? 'destination' : 'source';
    this.size = 1 << sizeBits;
    const low = prefix & 15;
    if (prefix < PREFIX.source[0]) {
      this.register = codeOfField(low & 7, 4);
      this.mode = 'based';
      this.width = low >> 3;
      if (this.width) this.value = this.signed(1);
      return memoryMap;
    }
    if (low <= MODE.increment) return this.readAddressMode(low) ? memoryMap : undefined;
    if (low === 6) return undefined;
    this.hasRegisterCode = low === 7;
    this.register = this.hasRegisterCode ? this.unsigned(1) : codeOfField(low & 7, this.size);
    return 'register';
  }

  private readAddressMode(mode: number): boolean {
    if (mode <= MODE.absolute24) {
      this.width = mode + 1;
      this.value = this.unsigned(this.width);
      return true;
    }
    const code = this.unsigned(1);
    if (mode === MODE.extended && code === EXTENDED.pcRelative) {
      this.pcRelative = true;
      this.width = 2;
      this.value = this.relativeAddress(2);
      return true;
    }
    this.hasRegisterCode = true;
    this.register = code & ~3;
    const variant = code & 3;
    if (mode !== MODE.extended) {
      this.mode = mode === MODE.decrement ? 'decrement' : 'increment';
      this.value = 1 << variant;
      if (variant === 3) return false;
    } else if (code === EXTENDED.byteIndex || code === EXTENDED.wordIndex) {
      this.mode = 'indexed';
      this.value = code === EXTENDED.byteIndex ? 1 : 2;
      this.register = this.unsigned(1);
      this.index = this.unsigned(1);
      if (!registerAt(this.index, this.value)) return false;
    } else {
      if (variant > 1) return false;
      this.mode = 'based';
      this.width = 2 * variant;
      if (variant) this.value = this.signed(2);
    }
    return registerAt(this.register, 4) !== undefined;
  }

  private readOperand({ size, mnemonic }: Form, slot: Slot): Operand | undefined {
    const low = this.opcode & 7;
    switch (slot) {
      case 'r':
        return registerOperand(this.register, size);
      case 'rr':
        return registerOperand(this.register, 2 * size);
      case 'R':
        return registerOperand(codeOfField(low, size), size);
      case 'RR':
        return registerOperand(codeOfField(low, size), 2 * size);
      case 'A':
        return registerOperand(REG.A, 1);
      case 'accumulator':
        return registerOperand(REG.A, size);
      case 'mem':
      case 'address':
        return operand('memory', size, this.register, this.value, this.mode, this.index, this.width);
      case 'pointer':
      case 'destination': {
        const step = this.opcode & 2 ? -size : size;
        return operand('memory', size, this.register - (slot === 'destination' ? 4 : 0), step, 'increment');
      }
      case '(#8)':
      case '(#16)': {
        const width = slot === '(#8)' ? 1 : 2;
        return operand('memory', size, 0, this.unsigned(width), 'absolute', 0, width);
      }
      case '#':
        return constant(this.unsigned(size), size);
      case '#0-7':
        return constant(low);
      case '#1-8':
        return constant(low || 8);
      case 'bit':
        return constant(this.unsigned(1) & 15);
      case 'count':
        return constant(this.unsigned(1) & 15 || 16);
      case 'level':
      case 'bank':
        return constant(this.unsigned(1) & 7);
      case 'd16':
        return constant(this.signed(2), 2);
      case 'modulus':
        return constant(this.unsigned(2) + moduloStep(mnemonic), 2);
      case 'cc':
        return operand('condition', 0, 0, this.opcode & 15);
      case 'cr':
        return operand('control', size, 0, this.unsigned(1));
      case 'abs16':
      case 'abs24': {
        const width = slot === 'abs16' ? 2 : 3;
        return operand('target', 0, 0, this.unsigned(width), 'absolute', 0, width);
      }
      case 'rel8':
      case 'rel16': {
        const width = slot === 'rel8' ? 1 : 2;
        return operand('target', 0, 0, this.relativeAddress(width), 'absolute', 0, width);
      }
      case 'F':
      case "F'":
      case 'SR':
        return operand(slot, size);
    }
  }
}

/** The one decoder, shared by the CPU, the JIT, the disassembler and the editor. */
export function decode(read: ByteSource, address: number, timing = ESTIMATED_TIMING): Instruction | UndefinedOpcode {
  const decoder = new Decoder(read, address);
  return decoder.decode(timing) ?? { address, length: decoder.length, mnemonic: undefined };
}
