import type { Diagnostic, SourceRange } from '../../../base/diagnostics';
import { checkAccess, describeViolation, type AccessViolation } from '../../../chip/sfr/access-checks';
import type { Emission, LineAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import type { SourceLine } from '../../../toolchain/object/program';
import { instructionOf, sfrAccessesOf } from '../text/instructions';
import type { AnalysedProgram } from './program';

/** Of a line that has a mnemonic. */
function statementRange({ mnemonic, operands }: LineAnalysis): SourceRange {
  const { file, line, column, endColumn } = mnemonic!;
  const last = operands.at(-1);
  return { file, line, column, endColumn: last?.line === line ? last.endColumn : endColumn };
}

const lineKey = ({ file, line }: SourceLine) => `${line}:${file}`;

function findingsOf(emission: Emission, { chip, plan }: AnalysedProgram): AccessViolation[] {
  const instruction = instructionOf(emission);
  if (!instruction) return [];
  return sfrAccessesOf(instruction)
    .flatMap((access) => checkAccess(access, chip.sfrAt))
    .filter(({ rule }) => plan.rules?.[rule] !== false);
}

/** The arguments of a macro decide what its lines do, so a warning goes to the outermost call. */
function placesOf(
  emission: Emission,
  program: AnalysedProgram,
): Pick<Diagnostic, keyof SourceRange | 'related'> | undefined {
  const [own, ...callers] = [emission, ...(emission.expandedFrom ?? [])].map(
    ({ file, line }) => program.file(file)?.lines[line - 1],
  );
  if (own?.mnemonic?.kind !== 'instruction') return undefined;
  const call = callers.findLast((line) => line?.mnemonic?.kind === 'macro');
  const related = call && [{ ...statementRange(own), message: 'The instruction in the macro' }];
  return { ...statementRange(call ?? own), related };
}

/** What the data book has against the program's accesses to fixed SFR addresses. */
export function dataBookWarnings(program: AnalysedProgram): Diagnostic[] {
  if (program.isForAnotherChip) return [];
  // A line with an error is assembled with a stand-in value.
  const faulty = new Set(program.diagnostics.filter(({ severity }) => severity === 'error').map(lineKey));
  const warnings = new Map<string, Diagnostic>();
  const check = (emission: Emission) => {
    for (const violation of findingsOf(emission, program)) {
      const places = placesOf(emission, program);
      if (!places || [emission, ...(emission.expandedFrom ?? [])].some((place) => faulty.has(lineKey(place)))) return;
      const message = describeViolation(violation);
      warnings.set(`${lineKey(places)}:${message}`, { ...places, severity: 'warning', code: violation.rule, message });
    }
  };
  for (const { path, lines } of program.files) {
    lines.forEach(({ emissions }, index) => {
      // An expansion is listed under the macro's line and under each call: take it once.
      for (const emission of emissions) {
        const outermost = emission.expandedFrom?.at(-1) ?? emission;
        if (outermost.line === index + 1 && outermost.file === path) check(emission);
      }
    });
  }
  return [...warnings.values()];
}
