import { paragraphs, plain, RULE } from '../../../base/markdown';
import type { Mnemonic } from '../../../chip/isa/forms';
import { sharesOf, type RegisterShare } from '../../../chip/sfr/access-checks';
import type { LineAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import { instructionOf, sfrAccessesOf } from '../text/instructions';
import type { AnalysedProgram } from '../workspace/program';
import { basisMark } from './basis';
import { decodedMarkdown, maskedMarkdown, sfrMarkdown } from './sfr';

const BIT_VERBS: Partial<Record<Mnemonic, string>> = {
  set: 'Sets',
  res: 'Clears',
  chg: 'Inverts',
  bit: 'Tests',
  tset: 'Tests and sets',
  stcf: 'Writes',
  ldcf: 'Reads',
  andcf: 'Reads',
  orcf: 'Reads',
  xorcf: 'Reads',
};
const MASK_VERBS: Partial<Record<Mnemonic, string>> = { or: 'Sets', and: 'Clears', xor: 'Inverts' };

function startVectorMarkdown({ sfr, value = 0 }: RegisterShare, { chip }: AnalysedProgram): string | undefined {
  const source = /^(?:INTCLR|DMA\dV)$/.test(sfr.name) ? chip.sourceStartedBy(value) : undefined;
  return source && `The start vector of **${source.name}**: ${plain(source.cause)}${basisMark(source.basis)}`;
}

/**
 * For an operand of an instruction that accesses an SFR: the register, or what the value, mask or bit number means.
 * `isNamed` says that the SFR's own name is being described already.
 */
export function sfrOperandMarkdown(
  line: LineAnalysis,
  index: number,
  program: AnalysedProgram,
  isNamed: boolean,
): string | undefined {
  const [emission] = line.emissions;
  // In a macro, each call may name another register.
  const isFixed = line.emissions.every(({ bytes }) => Buffer.compare(bytes, emission.bytes) === 0);
  const instruction = line.mnemonic?.kind === 'instruction' && emission && isFixed && instructionOf(emission);
  if (!instruction || program.isForAnotherChip) return undefined;
  const { mnemonic, first, second } = instruction;
  // `inc (n)` leaves its first operand out.
  const slot = second.kind === 'none' ? index : index + 2 - line.operands.length;
  const accesses = sfrAccessesOf(instruction);
  const access = accesses.find(({ operand }) => operand === slot) ?? accesses.at(0);
  if (!access) return undefined;
  const shares = (value?: number) => sharesOf({ ...access, value }, program.chip.sfrAt);
  const masked = (mask: number, verb: string) =>
    shares(mask).flatMap(({ sfr, value }) => (value ? [maskedMarkdown(sfr, value, verb)] : []));

  const partsOf = () => {
    if (access.operand === slot) return isNamed ? [] : shares().map(({ sfr }) => sfrMarkdown(sfr));
    const { kind, value } = slot === 0 ? first : second;
    if (kind !== 'immediate') return [];
    if (mnemonic === 'ld')
      return shares(value).map((share) => paragraphs(decodedMarkdown(share), startVectorMarkdown(share, program)));
    if (BIT_VERBS[mnemonic]) return masked(1 << value, BIT_VERBS[mnemonic]);
    return MASK_VERBS[mnemonic] ? masked(mnemonic === 'and' ? ~value : value, MASK_VERBS[mnemonic]) : [];
  };
  return partsOf().join(RULE) || undefined;
}
