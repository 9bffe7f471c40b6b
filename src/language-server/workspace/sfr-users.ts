import type { Position } from 'vscode-languageserver';
import type { SourceRange } from '../../../base/diagnostics';
import { sharesOf } from '../../../chip/sfr/access-checks';
import type { Sfr } from '../../../chip/sfr/table';
import type { LineAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import { instructionOf, sfrAccessesOf } from '../text/instructions';
import { covers } from '../text/ranges';
import { occurrenceAt } from './names';
import type { AnalysedProgram } from './program';
import type { View } from './workspace';

/** The SFRs that a line's instruction touches, each with the operand that addresses it. */
function accessesOn(line: LineAnalysis, { chip }: AnalysedProgram): { sfr: Sfr; operand: SourceRange }[] {
  if (line.mnemonic?.kind !== 'instruction') return [];
  return line.emissions.flatMap((emission) => {
    const instruction = instructionOf(emission);
    return (instruction ? sfrAccessesOf(instruction) : []).flatMap((access) => {
      const operand = line.operands.at(access.operand === 0 ? 0 : -1);
      return operand ? sharesOf(access, chip.sfrAt).map(({ sfr }) => ({ sfr, operand })) : [];
    });
  });
}

/**
 * For the SFR under the cursor: the operands that reach it without its name, by a number or as part of a wider access.
 * Undefined if there is no SFR there.
 */
export function usersOfSfrAt(view: View, position: Position): SourceRange[] | undefined {
  const { program, file } = view;
  const line = file.lines.at(position.line);
  if (!line || program.isForAnotherChip) return undefined;
  const definition = occurrenceAt(view, position)?.definition;
  const named = definition && program.chip.sfrNamed(definition.name);
  const wanted =
    named && named.address === definition.value
      ? named
      : accessesOn(line, program).find(({ operand }) => covers(operand, position))?.sfr;
  if (!wanted) return undefined;
  return program.files
    .flatMap(({ lines }) => lines)
    .filter(({ occurrences }) => !occurrences.some((each) => each.definition === definition))
    .flatMap((each) => accessesOn(each, program).flatMap(({ sfr, operand }) => (sfr === wanted ? [operand] : [])));
}
