import { hexH } from '../../../base/hex';
import { paragraphs, plain, table } from '../../../base/markdown';
import {
  BANKED_END,
  CONTROL_REGISTER_BASIS,
  CONTROL_REGISTERS,
  CURRENT_BANK,
  INDEX_REGISTERS,
  REG,
  registerAt,
  registerNamed,
  type CpuRegister,
} from '../../../chip/isa/registers';
import { conditionDoc, operandListsOf, spellingOf } from '../text/operand-forms';
import { basisLegend, basisMark } from './basis';

const FLAGS = table(
  ['7', '6', '5', '4', '3', '2', '1', '0'],
  [['S sign', 'Z zero', '0', 'H half carry', '0', 'V overflow or parity', 'N subtract', 'C carry']],
);

const SPECIAL: Record<string, string | undefined> = {
  F: paragraphs('**F**: the flags, the low byte of SR', FLAGS),
  "F'": paragraphs("**F'**: a second set of flags, reached by `ex f,f'`", FLAGS),
  SR: paragraphs(
    '**SR**: the status register',
    'Bits 14:12 are IFF, the interrupt mask; bits 9:8 are RFP, the register bank; the low byte is F:',
    FLAGS,
  ),
};

const CONTROL_ROLES: Record<string, string> = {
  DMAS: 'micro DMA source address',
  DMAD: 'micro DMA destination address',
  DMAC: 'micro DMA count',
  DMAM: 'micro DMA mode',
  INTNEST: 'interrupt nesting counter',
};

function homeOf({ code }: CpuRegister): string {
  if (code < BANKED_END) return `in bank ${code >> 4}`;
  if (code < CURRENT_BANK) return 'in the previous bank';
  if (code < INDEX_REGISTERS) return 'in the current bank';
  return code >= REG.XSP ? 'the stack pointer' : 'shared by all banks';
}

export function registerMarkdown(word: string): string | undefined {
  const upper = word.toUpperCase();
  const control = CONTROL_REGISTERS.find(({ name }) => name === upper);
  if (control) {
    return paragraphs(
      `**${upper}**: ${CONTROL_ROLES[upper.replace(/\d$/, '')]}, ${8 * control.size} bits`,
      `Reached by \`ldc\` with code \`${hexH(control.code)}\`${basisMark(CONTROL_REGISTER_BASIS)}`,
      basisLegend([CONTROL_REGISTER_BASIS]),
    );
  }
  const register = registerNamed(word);
  if (!register) return Object.hasOwn(SPECIAL, upper) ? SPECIAL[upper] : undefined;
  const { name, code, size } = register;
  const low = 8 * (code & 3);
  const part = size < 4 ? `bits ${low + 8 * size - 1}:${low} of ${plain(registerAt(code & ~3, 4)!.name)}, ` : '';
  return `**${plain(name)}**: ${8 * size}-bit register, ${part}${homeOf(register)}`;
}

/** `c` is a condition in `jr c,x` and a register in `ld c,1`. */
export function conditionMarkdown(
  mnemonic: string,
  operands: readonly { readonly text: string }[],
  index: number,
): string | undefined {
  const spelling = index === 0 ? spellingOf(mnemonic, 'asm900') : undefined;
  const isCondition =
    spelling && operandListsOf(spelling).some((list) => list[0]?.label === 'cc' && list.length === operands.length);
  const name = operands[index].text.toUpperCase();
  const meaning = isCondition ? conditionDoc(name) : undefined;
  return meaning && `Condition **${name}**: ${plain(meaning)}`;
}
