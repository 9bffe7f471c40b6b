import { ALWAYS, CONDITIONS, registerNamed } from '../../../chip/isa/registers';
import { SPELLINGS } from '../../../toolchain/assembler/syntax/mnemonics';
import { splitLine, splitOperands } from '../../../toolchain/assembler/syntax/split-line';
import type { TextSpan } from '../../../toolchain/expressions/characters';
import { expressionAt } from './expression-at';

const TRANSFER = /^(jp|jr|jrl|j|call|calr|cal|ret|scc)$/i;
const TAKES_ADDRESS = /^(lda|ldar)$/i;
const HALF_WIDTH = /^(mul|div)s?$/;
const SIZE_NAMES: Record<number, string> = { 1: 'byte', 2: 'word', 4: 'long' };
/** Alone, these read one byte. A name has the size of what it labels. */
const UNSIZED = /^\(\s*(?:x(?:wa|bc|de|hl|i[xyz]|sp)\b|[\d$])/i;
/** By the code of the condition. Those from 8 on are their opposites. */
const CONDITION_TESTS = ['0', 'F.S ^ F.V', 'F.Z | [F.S ^ F.V]', 'F.C | F.Z', 'F.V', 'F.S', 'F.Z', 'F.C'];

function partsOf(line: string): { mnemonic: string; operands: TextSpan[] } {
  const { mnemonic, rest } = splitLine(line, 'as');
  return { mnemonic: mnemonic?.text.toLowerCase() ?? '', operands: splitOperands(rest) };
}

/** 1 if the condition holds, else 0. */
function conditionTest(name: string): string | undefined {
  const code = CONDITIONS.findIndex((names) => names.includes(name.toUpperCase()));
  if (code < 0) return undefined;
  return code < ALWAYS ? CONDITION_TESTS[code] : `![${CONDITION_TESTS[code - ALWAYS]}]`;
}

/** In bytes, if the line tells: by a register beside the memory operand, or by the mnemonic's suffix. */
function accessSize(mnemonic: string, operands: readonly TextSpan[]): number | undefined {
  const spelling = SPELLINGS.asm900.get(mnemonic) ?? SPELLINGS.as.get(mnemonic);
  const register = operands.flatMap((operand) => registerNamed(operand.text) ?? []).at(0);
  if (!spelling || !register) return spelling?.size;
  return register.size / (HALF_WIDTH.test(spelling.mnemonic) ? 2 : 1);
}

/** What the debugger must evaluate to get what the instruction means by a part of its line. */
export function sizedExpression(line: string, { text, start }: TextSpan): string {
  const { mnemonic, operands } = partsOf(line);
  if (!operands.some((operand) => operand.start === start && operand.text === text)) return text;
  const isCondition =
    TRANSFER.test(mnemonic) && start === operands[0].start && (mnemonic === 'ret' || operands.length > 1);
  if (isCondition) return conditionTest(text) ?? text;
  if (!text.startsWith('(')) return text;
  // These brackets are no access: the address itself is used.
  if (TRANSFER.test(mnemonic) || TAKES_ADDRESS.test(mnemonic))
    return `[${text.slice(1, -1).replace(/:\s*\d+\s*$/, '')}]`;
  const size = accessSize(mnemonic, operands);
  return size === undefined || (size === 1 && UNSIZED.test(text)) ? text : (SIZE_NAMES[size] ?? '') + text;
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
