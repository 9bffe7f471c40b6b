import type { Basis } from '../../../chip/basis';
import type { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { decode } from '../../../chip/isa/decode';
import { isBranch, isRepeat, memoryUseOf, type Instruction } from '../../../chip/isa/instruction';
import { SFR_END } from '../../../chip/memory-map';
import type { SfrAccess } from '../../../chip/sfr/access-checks';
import {
  MAX_EMISSIONS,
  type Emission,
  type LineAnalysis,
  type SourceBlock,
} from '../../../toolchain/assembler/analysis/analysis';

export interface Totals {
  readonly bytes: number;
  readonly instructions: number;
  /** For one straight run: the least with no branch taken, the most with all taken. */
  readonly minStates: number;
  readonly maxStates: number;
  /** A block instruction, or a shift by A, takes longer by a count that only the run knows. */
  readonly openEnded: boolean;
  /** Undefined unless the project has corrected the time of every instruction. */
  readonly basis: Basis | undefined;
}

/** The instruction that the assembler made of a line, as the CPU will read it. */
export function instructionOf({ kind, bytes, address }: Emission, chip?: CorrectedChip): Instruction | undefined {
  if (kind !== 'code' || bytes.length === 0) return undefined;
  const decoded = decode((at) => bytes[at - address] ?? 0, address, chip?.timing);
  return decoded.mnemonic === undefined ? undefined : decoded;
}

/** The accesses that an instruction makes to fixed SFR addresses, with the operand that names each. */
export function sfrAccessesOf(instruction: Instruction): (SfrAccess & { readonly operand: 0 | 1 })[] {
  const { first, second, mnemonic } = instruction;
  if (first.kind !== 'memory' && second.kind !== 'memory') return [];
  return ([0, 1] as const).flatMap((index) => {
    const operand = index === 0 ? first : second;
    const use = memoryUseOf(instruction, operand);
    if (use === 'none' || operand.mode !== 'absolute' || operand.value >= SFR_END) return [];
    const value = mnemonic === 'ld' && second.kind === 'immediate' ? second.value : undefined;
    return [{ address: operand.value, size: operand.size, use, value, operand: index }];
  });
}

/** What one assembly of a line gave. A line in a macro or a repetition is assembled many times. */
export function firstEmissions({ emissions, mnemonic }: LineAnalysis): readonly Emission[] {
  if (mnemonic?.kind !== 'macro') return emissions.slice(0, 1);
  const path = ({ expandedFrom = [] }: Emission) =>
    expandedFrom
      .slice(expandedFrom.findIndex(({ file, line }) => line === mnemonic.line && file === mnemonic.file))
      .map(({ file, line }) => `${line}:${file}`)
      .join();
  const first = emissions.length > 0 && path(emissions[0]);
  return emissions.filter((emission) => path(emission) === first);
}

/** The analysis keeps only so many emissions of a line, so their sum may fall short. */
export function atLeastIfCut(lines: readonly LineAnalysis[]): string {
  return lines.some(({ emissions }) => emissions.length >= MAX_EMISSIONS) ? 'at least ' : '';
}

export function totalsOf(emissions: Iterable<Emission>, chip: CorrectedChip): Totals {
  const bases = new Set<Basis | undefined>();
  const totals = { bytes: 0, instructions: 0, minStates: 0, maxStates: 0, openEnded: false };
  for (const emission of emissions) {
    totals.bytes += emission.length;
    const instruction = instructionOf(emission, chip);
    if (!instruction) continue;
    bases.add(chip.basisOfTime(instruction.form.timing));
    const { states, takenStates, form, first } = instruction;
    const alwaysTaken = !isBranch(instruction);
    totals.instructions++;
    totals.minStates += states + (alwaysTaken ? takenStates : 0);
    totals.maxStates += states + takenStates;
    totals.openEnded ||= isRepeat(instruction) || (form.timing === 'shiftRegister' && first.kind === 'register');
  }
  return { ...totals, basis: bases.has(undefined) ? undefined : bases.has('measured') ? 'measured' : 'documented' };
}

/** The `~` marks an estimate. */
export function statesText({ minStates, maxStates, openEnded, basis }: Totals): string {
  const range = minStates === maxStates ? `${minStates}` : `${minStates}–${maxStates}`;
  return `${basis ? '' : '~'}${range}${openEnded ? '+' : ''} ${maxStates === 1 && !openEnded ? 'state' : 'states'}`;
}

/** The lines, counted from 0, between the opening and closing directives of the blocks of a kind. */
export function linesInside(blocks: readonly SourceBlock[], kind: SourceBlock['kind']): Set<number> {
  const inside = new Set<number>();
  for (const { start, end } of blocks.filter((block) => block.kind === kind).sort((a, b) => a.start - b.start)) {
    if (inside.has(start - 1)) continue;
    for (let index = start; index < end - 1; index++) inside.add(index);
  }
  return inside;
}
