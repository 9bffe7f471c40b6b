import { registerNamed } from '../../../chip/isa/registers';
import { splitLine, splitOperands } from '../../../toolchain/assembler/syntax/split-line';
import type { TextSpan } from '../../../toolchain/expressions/characters';
import { expressionAt } from './expression-at';

const TRANSFER = /^(jp|jr|jrl|j|call|calr|cal|ret|scc)$/i;
const TAKES_ADDRESS = /^(lda|ldar)$/i;
const HALF_WIDTH = /^(mul|div)s?$/i;
const POINTER = /^\(\s*x(wa|bc|de|hl|i[xyz]|sp)\b/i;
const SIZE_NAMES: Record<number, string> = { 2: 'word', 4: 'long' };

function partsOf(line: string): { mnemonic: string; operands: TextSpan[] } {
  const { mnemonic, rest } = splitLine(line, 'as');
  return { mnemonic: mnemonic?.text ?? '', operands: splitOperands(rest) };
}

/** `(XIX+4)` has no size of its own, so it is given the one that its instruction uses. */
export function sizedExpression(line: string, { text }: TextSpan): string {
  const { mnemonic, operands } = partsOf(line);
  if (!POINTER.test(text) || TRANSFER.test(mnemonic) || TAKES_ADDRESS.test(mnemonic)) return text;
  const register = operands.flatMap((operand) => registerNamed(operand.text) ?? [])[0];
  const size = register ? register.size / (HALF_WIDTH.test(mnemonic) ? 2 : 1) : /w$/i.test(mnemonic) ? 2 : 1;
  return (SIZE_NAMES[size] ?? '') + text;
}

/** The registers and memory operands of a line: what is worth showing beside it. */
export function shownOperands(line: string): TextSpan[] {
  const { mnemonic, operands } = partsOf(line);
  // Their `c` is a condition, and their brackets are no access.
  if (TRANSFER.test(mnemonic)) return [];
  return operands.flatMap((operand) => {
    const isMemory = operand.text.startsWith('(') && !TAKES_ADDRESS.test(mnemonic);
    const found = expressionAt(line, operand.start + operand.text.search(/[^(\s-]|$/));
    return found && (registerNamed(found.text) || (isMemory && found.text === operand.text)) ? [found] : [];
  });
}
