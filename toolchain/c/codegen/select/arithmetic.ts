import { allOnes, cut, highestBit, isPowerOfTwo, signed } from '../../ir/arithmetic';
import type { Value, Width } from '../../ir/ir';
import { maskOf, XBC, XHL, XWA } from '../../ir/registers';
import { isCommutative, isComputed, isConstant, isExtension, upperBound } from '../../ir/values';
import { type AluOp, immediate, narrowed, type Operand, type RegisterPart } from '../machine/machine';
import { emitTest } from './conditions';
import type { Selection } from './selection';

const SHIFTS = { shl: 'sll', shr: 'srl', sar: 'sra' } as const;
const MAX_SHIFT = 16;
/** In firmware/c/runtime. They take XWA and XBC, give XHL, and change nothing else. */
const HELPERS = { mul: '__mul32', udiv: '__udiv32', sdiv: '__sdiv32', urem: '__urem32', srem: '__srem32' } as const;
const HELPER_CLOBBERS = maskOf(XWA) | maskOf(XBC) | maskOf(XHL);
/** How many shifted copies may be added up in place of `mul`, and in place of the helper. */
const MAX_TERMS_FOR_MUL = 2;
const MAX_TERMS_FOR_HELPER = 4;

/** The instruction that changes one bit as the operation would, and the bit's number. */
export function bitOperation(op: string, mask: number, width: number): ['res' | 'set' | 'chg', number] | undefined {
  const changed = op === 'and' ? cut(~mask, width) : mask;
  if (!isPowerOfTwo(changed) || (op !== 'and' && op !== 'or' && op !== 'xor')) return undefined;
  return [op === 'and' ? 'res' : op === 'or' ? 'set' : 'chg', highestBit(changed)];
}

function withConstant(s: Selection, op: AluOp, result: RegisterPart, number: number): void {
  const bit = result.size > 1 ? bitOperation(op, number, result.size) : undefined;
  const keepsHighWord =
    result.size === 4 && op !== 'add' && op !== 'sub' && number >>> 16 === (op === 'and' ? 0xffff : 0);
  if (bit) s.emit(bit[0], 2, narrowed(result, 2, 2 * (bit[1] >> 4)), immediate(bit[1] & 15));
  else if (keepsHighWord) s.emit(op, 2, narrowed(result, 2), immediate(number & 0xffff));
  else s.emit(op, result.size, result, immediate(number));
}

function alu(s: Selection, value: Value): RegisterPart {
  const op = value.op as AluOp;
  let [left, right] = value.args;
  // The left operand is overwritten, so it should be one that is not needed again.
  const rank = (side: Value) =>
    side.op === 'phi' && side.args.includes(value)
      ? 4
      : s.waits(side, 'load')
        ? 1
        : s.waits(side) || side.op === 'slot'
          ? 3
          : isComputed(side)
            ? 2
            : 0;
  if (isCommutative(op) && rank(right) > rank(left)) [left, right] = [right, left];
  if (isConstant(right)) {
    const result = s.copy(left);
    withConstant(s, op, result, right.constant);
    return result;
  }
  if (s.waits(left) && left.op !== 'load') s.register(left);
  const operand = s.operand(right);
  const result = s.copy(left);
  s.emit(op, result.size, result, operand);
  return result;
}

function shiftBy(s: Selection, op: 'sll' | 'srl' | 'sra', result: RegisterPart, bits: number): void {
  if (op === 'sll' && bits === 1) s.emit('add', result.size, result, result);
  else
    for (let left = bits; left > 0; left -= MAX_SHIFT)
      s.emit(op, result.size, result, immediate(Math.min(left, MAX_SHIFT)));
}

function shift(s: Selection, { op, args: [left, count], width }: Value): RegisterPart {
  const instruction = SHIFTS[op as keyof typeof SHIFTS];
  if (isConstant(count)) {
    const bits = Math.min(count.constant, 8 * width);
    if (width === 4 && bits > MAX_SHIFT && op !== 'shl') {
      const result = s.fn.newRegister(4);
      s.emit('ld', 2, narrowed(result, 2), narrowed(s.register(left), 2, 2));
      shiftBy(s, instruction, narrowed(result, 2), bits - MAX_SHIFT);
      s.emit(op === 'shr' ? 'extz' : 'exts', 4, result);
      return result;
    }
    const result = s.copy(left);
    shiftBy(s, instruction, result, bits);
    return result;
  }
  const bits = s.registerOrImmediate(count);
  const result = s.copy(left);
  const a = s.fn.fixedRegister(XWA, 1);
  s.emit('ld', 1, a, bits);
  const shifted = s.emit(instruction, result.size, result);
  shifted.uses = [a];
  shifted.clobbers = maskOf(XWA, 1);
  // Only a count that may reach 16 needs the longer sequence.
  shifted.amount = Math.min(upperBound(count), 8 * width - 1);
  return result;
}

function extend(s: Selection, op: 'zext' | 'sext', source: Value, width: Width): RegisterPart {
  const result = s.fn.newRegister(width);
  let size = source.width as Width;
  if (s.waits(source, 'compare')) {
    const condition = emitTest(s, source);
    s.emit('scc', (size = 2), narrowed(result, 2)).condition = condition;
  } else s.move(narrowed(result, size), source);
  while (size < width) s.emit(op === 'zext' ? 'extz' : 'exts', (size = (2 * size) as Width), narrowed(result, size));
  return result;
}

function truncate(s: Selection, { args: [source], width }: Value): RegisterPart {
  const size = width as Width;
  const isShifted = (s.waits(source, 'shr') || s.waits(source, 'sar')) && isConstant(source.args[1]);
  const bytes = isShifted ? source.args[1].constant / 8 : 0;
  const [whole, skipped] =
    isShifted && bytes % size === 0 && bytes + size <= source.width ? [source.args[0], bytes] : [source, 0];
  if (!s.waits(whole, 'load') || whole.isVolatile) return s.part(s.register(whole), size, skipped);
  return s.copyOperand(s.address(whole.args[0], whole.constant + skipped), size);
}

/** The low 16 bits of a value; a byte is extended. */
function lowWord(s: Selection, value: Value, op: 'zext' | 'sext'): Operand {
  if (isConstant(value))
    return immediate(value.width === 1 && op === 'sext' ? cut(signed(value.constant, 1), 2) : value.constant & 0xffff);
  if (value.width === 1) return extend(s, op, value, 2);
  if (value.width === 2) return s.operand(value);
  if (s.waits(value) && isExtension(value)) return lowWord(s, value.args[0], value.op as typeof op);
  return narrowed(s.register(value), 2);
}

/** `mul` and `div` work in a long register, with a word as the other operand. */
function inLongRegister(s: Selection, op: 'mul' | 'muls' | 'div' | 'divs', [left, right]: Value[]): RegisterPart {
  const extension = op.endsWith('s') ? 'sext' : 'zext';
  const [first, second] = [lowWord(s, left, extension), lowWord(s, right, extension)];
  const result = s.fn.newRegister(4);
  s.emit('ld', 2, narrowed(result, 2), first);
  if (op === 'div' || op === 'divs') s.emit(op === 'div' ? 'extz' : 'exts', 4, result);
  s.emit(op, 2, result, second);
  return result;
}

function callHelper(s: Selection, { op, args }: Value): RegisterPart {
  const operands = args.map((argument) => s.registerOrImmediate(argument));
  const uses = [XWA, XBC].map((at) => s.fn.fixedRegister(at, 4));
  uses.forEach((register, index) => s.emit('ld', 4, register, operands[index]));
  const call = s.emit('call', 4, {
    ...immediate(0),
    symbol: s.environment.helper(HELPERS[op as keyof typeof HELPERS]),
  });
  call.uses = uses;
  call.defines = [s.fn.fixedRegister(XHL, 4)];
  call.clobbers = call.saved = HELPER_CLOBBERS;
  return s.copyOperand(call.defines[0], 4);
}

/** The number as a sum and difference of the fewest powers of two, the highest first. */
function signedDigits(number: number): { bit: number; isNegative: boolean }[] {
  const digits = [];
  for (let rest = number, bit = 0; rest !== 0; rest /= 2, bit++) {
    if (rest % 2 === 0) continue;
    const isNegative = rest % 4 === 3 && rest !== 3;
    digits.unshift({ bit, isNegative });
    rest += isNegative ? 1 : -1;
  }
  return digits;
}

const fitsSignedWord = (value: Value) =>
  value.op === 'sext' ||
  upperBound(value) <= 0x7fff ||
  (isConstant(value) && signed(value.constant, 4) === signed(value.constant, 2));

function multiply(s: Selection, value: Value): RegisterPart {
  const args = isConstant(value.args[0]) ? value.args.toReversed() : value.args;
  const [left, right] = args;
  const width = value.width as Width;
  const op =
    width < 4 || args.every(fitsSignedWord)
      ? 'muls'
      : args.every((side) => upperBound(side) <= 0xffff)
        ? 'mul'
        : undefined;
  const digits = isConstant(right) ? signedDigits(right.constant) : [];
  if (width > 1 && digits.length > 1 && right.constant <= 0xff && s.waits(left, 'zext') && left.args[0].width === 1) {
    const product = s.fn.newRegister(width);
    s.move(narrowed(product, 1), left.args[0]);
    s.emit('mul', 1, narrowed(product, 2), immediate(right.constant));
    if (width === 4) s.emit('extz', 4, product);
    return product;
  }
  const maxTerms = !op ? MAX_TERMS_FOR_HELPER : s.block.frequency > 1 ? MAX_TERMS_FOR_MUL : 1;
  if (digits.length === 0 || digits.length > maxTerms || digits[0].bit >= 8 * width)
    return op ? s.part(inLongRegister(s, op, args), width) : callHelper(s, value);
  const source = s.register(left);
  const result = s.copyOperand(source, width);
  digits.forEach(({ bit, isNegative }, index) => {
    if (index > 0) s.emit(isNegative ? 'sub' : 'add', width, result, source);
    shiftBy(s, 'sll', result, bit - (digits[index + 1]?.bit ?? 0));
  });
  return result;
}

function divide(s: Selection, value: Value): RegisterPart {
  const { op, width, args } = value;
  if (width === 4) return callHelper(s, value);
  const both = inLongRegister(s, op === 'udiv' || op === 'urem' ? 'div' : 'divs', args);
  return s.part(both, width as Width, op === 'urem' || op === 'srem' ? 2 : 0);
}

function negateOrInvert(s: Selection, { op, width, args: [operand] }: Value): RegisterPart {
  if (op === 'neg' && width === 4) {
    const source = s.operand(operand);
    const result = s.copyOperand(immediate(0), 4);
    s.emit('sub', 4, result, source);
    return result;
  }
  const result = s.copy(operand);
  if (width === 4) s.emit('xor', 4, result, immediate(allOnes(4)));
  else s.emit(op === 'neg' ? 'neg' : 'cpl', result.size, result);
  return result;
}

export function selectArithmetic(s: Selection, value: Value): RegisterPart {
  switch (value.op) {
    case 'shl':
    case 'shr':
    case 'sar':
      return shift(s, value);
    case 'zext':
    case 'sext':
      return extend(s, value.op, value.args[0], value.width as Width);
    case 'trunc':
      return truncate(s, value);
    case 'mul':
      return multiply(s, value);
    case 'udiv':
    case 'sdiv':
    case 'urem':
    case 'srem':
      return divide(s, value);
    case 'neg':
    case 'not':
      return negateOrInvert(s, value);
    case 'compare': {
      const condition = emitTest(s, value);
      const result = s.fn.newRegister(1);
      s.emit('scc', 1, result).condition = condition;
      return result;
    }
    default:
      return alu(s, value);
  }
}
