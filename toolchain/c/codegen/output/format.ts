// The text of an instruction in asm900, and a size that its encoding never exceeds.
import { cut, signed } from '../../ir/arithmetic';
import type { GlobalSymbol, Slot, Width } from '../../ir/ir';
import { registerName } from '../../ir/registers';
import {
  type Immediate,
  type Instruction,
  isNumber,
  isPlain,
  type Memory,
  type Operand,
  placeOf,
} from '../machine/machine';

export interface Code {
  readonly text: string;
  readonly size: number;
}

export interface FormatContext {
  /** The register that the slot is reached from, and its offset from that. */
  slotAddress(slot: Slot): readonly [register: string, offset: number];
  /** Notes that the code refers to it. */
  nameOf(symbol: GlobalSymbol): string;
  newLabel(): string;
}

const MAX_STEP = 8;
const MAX_SHORT_CONSTANT = 7;
const MAX_DECIMAL = 255;

export const numberText = (value: number) =>
  Math.abs(value) <= MAX_DECIMAL
    ? String(value)
    : `${value < 0 ? '-' : ''}0x${Math.abs(value).toString(16).toUpperCase()}`;
export const offsetText = (offset: number) =>
  offset === 0 ? '' : offset > 0 ? `+${numberText(offset)}` : numberText(offset);
export const nameOfRegister = (at: number, size: number) => registerName(at, size).toLowerCase();

const code = (mnemonic: string, operands: string, size: number): Code => ({ text: `\t${mnemonic}\t${operands}`, size });

/** The frame has grown past what a displacement reaches. */
export class FrameTooLarge extends Error {}

function displaced(register: string, offset: number): Code {
  if (signed(offset, 2) !== offset) throw new FrameTooLarge();
  return { text: `(${register}${offsetText(offset)})`, size: offset === 0 ? 1 : signed(offset, 1) === offset ? 2 : 4 };
}

/** Adds to a word or long register, and keeps the flags. */
export function addWithoutFlags(register: string, amount: number): Code {
  if (Math.abs(amount) <= MAX_STEP) return code(amount > 0 ? 'inc' : 'dec', `${Math.abs(amount)},${register}`, 2);
  const address = displaced(register, amount);
  return code('lda', `${register},${address.text}`, address.size + 1);
}

export class Formatter {
  constructor(private readonly context: FormatContext) {}

  /** The size is that of the prefix, or of the constant. */
  private operand(operand: Operand, size: Width): Code {
    if (operand.kind === 'memory') return this.memory(operand);
    if (operand.kind === 'register')
      return { text: nameOfRegister(placeOf(operand), operand.size), size: isPlain(operand) ? 1 : 2 };
    if (operand.symbol) return { text: this.context.nameOf(operand.symbol) + offsetText(operand.value), size };
    const value = signed(operand.value, size);
    return { text: numberText(size > 1 && value >= -MAX_DECIMAL ? value : cut(value, size)), size };
  }

  private memory({ base, index, slot, symbol, offset, increment }: Memory): Code {
    if (slot) {
      const [register, start] = this.context.slotAddress(slot);
      return displaced(register, start + offset);
    }
    if (symbol) {
      const { addressSize } = symbol;
      const width = addressSize < 3 ? `:${8 * addressSize}` : '';
      return { text: `(${this.context.nameOf(symbol)}${offsetText(offset)}${width})`, size: 1 + addressSize };
    }
    if (!base)
      return { text: `(0x${offset.toString(16).toUpperCase()})`, size: offset <= 0xff ? 2 : offset <= 0xffff ? 3 : 4 };
    const register = this.operand(base, 4).text;
    if (index) return { text: `(${register}+${this.operand(index, index.size).text})`, size: 4 };
    return increment ? { text: `(${register}+:${increment})`, size: 2 } : displaced(register, offset);
  }

  /** For all but the instructions that end a block, or that move XSP by a number. */
  format(instruction: Instruction): Code[] {
    const { op, a, b, size } = instruction;
    const first = a ? this.operand(a, size) : { text: '', size: 0 };
    // With no register to tell it, the mnemonic gives the size.
    const suffix = size === 2 && a?.kind !== 'register' && b?.kind !== 'register' ? 'w' : '';
    switch (op) {
      case 'text':
      case 'text-result':
        return instruction.text.split('\n').map((line) => ({ text: `\t${line.replace('%', first.text)}`, size: 4 }));
      case 'call':
      case 'indirect': {
        const mnemonic = op === 'indirect' ? 'jp' : a!.kind === 'immediate' && a!.symbol?.isFinal ? 'cal' : 'call';
        return [code(mnemonic, a!.kind === 'register' ? `(${first.text})` : first.text, 4)];
      }
      case 'push':
        return [
          code(op + suffix, first.text, a!.kind === 'register' && size > 1 && first.size === 1 ? 1 : first.size + 1),
        ];
      case 'neg':
      case 'cpl':
      case 'extz':
      case 'exts':
        return [code(op, first.text, first.size + 1)];
      case 'scc':
        return [code(op, `${instruction.condition},${first.text}`, first.size + 1)];
      case 'step':
        return [addWithoutFlags(first.text, (b as Immediate).value)];
      case 'sll':
      case 'srl':
      case 'sra':
      case 'res':
      case 'set':
      case 'chg':
      case 'bit':
        return b
          ? [code(op, `${(b as Immediate).value},${first.text}`, first.size + 2)]
          : this.shiftByA(instruction, first.text);
      default: {
        const shorter = isNumber(b) ? withConstant(instruction, first, b.value, suffix) : undefined;
        if (shorter) return [shorter];
        const second = this.operand(b!, size);
        const length = b!.kind === 'immediate' ? first.size + second.size : Math.max(first.size, second.size);
        return [code(op + suffix, `${first.text},${second.text}`, length + 1)];
      }
    }
  }

  /** The CPU takes the low four bits of A as the count, and 0 as 16. */
  private shiftByA({ op, amount: maxCount }: Instruction, register: string): Code[] {
    const unlessZero = (test: Code, count: string) => {
      const label = this.context.newLabel();
      return [test, code('jr', `z,${label}`, 2), code(op, `${count},${register}`, 3), { text: `${label}:`, size: 0 }];
    };
    // This also shifts a word by 16, which C leaves undefined but code for 16 bits, such as zlib, relies on.
    if (maxCount < 16) return unlessZero(code('cp', 'a,0', 2), 'a');
    return [...unlessZero(code('bit', '4,a', 3), '16'), ...unlessZero(code('and', 'a,15', 3), 'a')];
  }
}

function withConstant(
  { op, a, size, setsFlags }: Instruction,
  first: Code,
  value: number,
  suffix: string,
): Code | undefined {
  const isRegister = a!.kind === 'register';
  const unsigned = cut(value, size);
  if (op === 'add' || op === 'sub') {
    const amount = op === 'add' ? signed(value, size) : -signed(value, size);
    // `inc` and `dec` set no flag on a word or long register.
    if (amount === 0 || (setsFlags && isRegister && size > 1)) return undefined;
    if (Math.abs(amount) <= MAX_STEP)
      return code((amount > 0 ? 'inc' : 'dec') + suffix, `${Math.abs(amount)},${first.text}`, first.size + 1);
    return size === 4 && signed(amount, 2) === amount ? addWithoutFlags(first.text, amount) : undefined;
  }
  if (!isRegister || (op !== 'ld' && op !== 'cp')) return undefined;
  if (op === 'cp' && size === 4) return setsFlags ? code('or', `${first.text},${first.text}`, 2) : undefined;
  if (unsigned <= MAX_SHORT_CONSTANT) return code(op, `${first.text},${unsigned}`, first.size + 1);
  // An address of 8 or 16 bits is shorter than a constant of 32.
  return op === 'ld' && size === 4 && unsigned <= 0xffff
    ? code('lda', `${first.text},(${numberText(unsigned)})`, unsigned <= 0xff ? 3 : 4)
    : undefined;
}
