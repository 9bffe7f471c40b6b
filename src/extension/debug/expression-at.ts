import { closingBracket, splitLine, splitOperands } from '../../../toolchain/assembler/syntax/split-line';
import { stepOver, type TextSpan } from '../../../toolchain/expressions/characters';

const NAME = /(?<![\w$.@?])[A-Za-z_.@?][\w.@?]*'?/g;

const covers = (field: TextSpan | undefined, column: number): field is TextSpan =>
  field !== undefined && field.start <= column && column <= field.end;

function nameAt({ text, start }: TextSpan, column: number): TextSpan | undefined {
  for (let at = 0; at < text.length; at++) {
    const end = stepOver(text, at);
    if (end === at + 1) continue;
    if (start + at <= column && column < start + end) return undefined;
    at = end - 1;
  }
  return [...text.matchAll(NAME)]
    .map(({ 0: name, index }) => ({ text: name, start: start + index, end: start + index + name.length }))
    .find((name) => covers(name, column));
}

/** What the debugger should show for a column of a source line: a whole memory operand, or else one name. */
export function expressionAt(line: string, column: number): TextSpan | undefined {
  const { label, rest, comment } = splitLine(line, 'as');
  if (covers(comment, column) && /^;\s*@/.test(comment.text)) {
    const name = nameAt(comment, column);
    return name?.text.startsWith('@') ? undefined : name;
  }
  if (covers(label, column)) return label;
  const operand = splitOperands(rest).find((field) => covers(field, column));
  if (!operand) return undefined;
  const isMemory = operand.text.startsWith('(') && closingBracket(operand.text, 0) === operand.text.length - 1;
  // `(XIX+)` and `(-XIX)` change their register, so it is the register that is shown.
  const steps = /^\(\s*-|\+\s*(:\s*\d\s*)?\)$/.test(operand.text);
  return isMemory && !steps ? operand : nameAt(operand, column);
}
