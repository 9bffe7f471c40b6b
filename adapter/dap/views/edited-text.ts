import { FLAG } from '../../../chip/isa/registers';
import { compileExpression } from '../../debug/expressions/compile';
import { ExpressionError } from '../../debug/expressions/parse';
import type { ExpressionScope, LiveValue } from '../../debug/expressions/values';

/** `0x2000 → 0x50 (80) [inferred]`: where it is, the value, and what we say about it. */
interface Parts {
  readonly address?: string;
  readonly value: string;
  readonly remark?: string;
}

const FLAG_NAMES = Object.keys(FLAG).join('');

function partsOf(text: string): Parts {
  const arrow = text.lastIndexOf('→');
  const address = arrow < 0 ? undefined : text.slice(0, arrow).trim();
  const contents = text.slice(arrow + 1).trim();
  const [, value = contents, remark] = /^(\d\w*)\s+([([].*|<\S+>)$/s.exec(contents) ?? [];
  return { address, value, remark };
}

/** The number that a remark stands for: another radix, a label, the letters of flags, or the meaning of a code. */
function numberInRemark(remark: string, shown: string, place: LiveValue, scope: ExpressionScope): number {
  const text = remark.replace(/\s*\[\w+\]$/, '').slice(1, -1);
  const letters = new RegExp(`^[-${FLAG_NAMES}]*$`, 'i');
  if (place.isRegister && letters.test(shown.slice(1, -1))) {
    if (!letters.test(text)) throw new ExpressionError(`write the flags that are set, out of ${FLAG_NAMES}`);
    const withFlag = (flags: number, [name, mask]: [string, number]) =>
      text.toUpperCase().includes(name) ? flags | mask : flags & ~mask;
    return Object.entries(FLAG).reduce(withFlag, place.get());
  }
  const code = place.field?.codes.find(({ meaning }) => meaning.toLowerCase() === text.toLowerCase());
  if (code) return code.value;
  if (place.sfr) throw new ExpressionError(`${remark} only describes the value: change the number before it`);
  return compileExpression(text, scope).get();
}

/**
 * The number that the user means. A client's edit box starts with the text that was `shown`, which may give the value
 * twice, so the part that was changed counts. Throws `ExpressionError`.
 */
export function editedNumber(text: string, shown: string, place: LiveValue, scope: ExpressionScope): number {
  const [edited, before] = [partsOf(text), partsOf(shown)];
  if (edited.address !== undefined && before.address !== undefined && edited.address !== before.address)
    throw new ExpressionError('a label cannot be moved: change the value after the arrow');
  const value = compileExpression(edited.value, scope).get();
  if (edited.remark === undefined || edited.remark === before.remark || value !== place.get()) return value;
  return numberInRemark(edited.remark, before.remark ?? '(0)', place, scope);
}
