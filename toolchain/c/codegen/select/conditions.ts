import { type Condition, highestBit, isEquality, isPowerOfTwo, SWAPPED } from '../../ir/arithmetic';
import type { Value, Width } from '../../ir/ir';
import { isComputed, isConstant } from '../../ir/values';
import { immediate, narrowed, type Operand } from '../machine/machine';
import type { Selection } from './selection';

const NAMES: Partial<Record<Condition, string>> = { eq: 'z', ne: 'nz', ult: 'c', uge: 'nc' };
const nameOf = (condition: Condition) => NAMES[condition] ?? condition;

function testBit(s: Selection, source: Value, bit: number): void {
  if (s.waits(source, 'load') && (source.width === 1 || !source.isVolatile)) {
    const byte = s.address(source.args[0], source.constant + (bit >> 3));
    s.emit('bit', 1, { ...byte, isVolatile: source.isVolatile }, immediate(bit & 7));
  } else if (source.width === 1) s.emit('bit', 1, s.register(source), immediate(bit));
  else s.emit('bit', 2, narrowed(s.register(source), 2, 2 * (bit >> 4)), immediate(bit & 15));
}

/** Sets the flags for a `compare` or a `branch`, and gives the condition code that then holds if it is true. */
export function emitTest(s: Selection, value: Value): string {
  const isSwapped = !isComputed(value.args[0]) && isComputed(value.args[1]);
  const [left, right] = isSwapped ? value.args.toReversed() : value.args;
  const condition = isSwapped ? SWAPPED[value.condition] : value.condition;
  const width = left.width as Width;
  if (isConstant(right, 0) && isEquality(condition) && s.waits(left, 'and')) {
    const [source, mask] = left.args;
    if (isConstant(mask) && isPowerOfTwo(mask.constant)) {
      testBit(s, source, highestBit(mask.constant));
      return nameOf(condition);
    }
  }
  if (isConstant(right, 0) && width === 4 && (isEquality(condition) || condition === 'lt' || condition === 'ge')) {
    // This is printed as `or r,r`, which leaves V undefined.
    s.emit('cp', 4, s.register(left), immediate(0)).setsFlags = true;
    return condition === 'lt' ? 'mi' : condition === 'ge' ? 'pl' : nameOf(condition);
  }
  const inMemory = s.waits(left, 'load') && (isComputed(right) ? !s.waits(right, 'load') : width < 4);
  const first: Operand = inMemory ? s.memory(left) : s.register(left);
  s.emit('cp', width, first, inMemory ? s.registerOrImmediate(right) : s.operand(right));
  return nameOf(condition);
}
