import { type Diagnostic, startOf } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import { CorrectedChip } from '../../chip/corrections/corrected-chip';
import type { DebugUnit } from '../object/debug-model';
import { UnitGenerator } from './codegen/generate';
import { describeVariable } from './codegen/output/debug';
import type { LinePlace, Piece } from './codegen/output/writer';
import type { COptions } from './common/options';
import { type Analysis, analyseC } from './frontend/analyse';

export type { LinePlace, Piece };

/** Plain JSON. With an error among the diagnostics, there is no code. */
export interface CompileResult {
  /** In the asm900 dialect, with the C lines as comments. */
  readonly assembly: string;
  readonly pieces: readonly Piece[];
  /** One for each line of the assembly. */
  readonly lines: readonly (LinePlace | null)[];
  /** Names that are 0 if nothing defines them. */
  readonly weakReferences: readonly string[];
  readonly annotations: Analysis['annotations'];
  readonly diagnostics: readonly Diagnostic[];
  /** Every file that was read. */
  readonly dependencies: readonly string[];
  readonly debug: DebugUnit<string>;
}

function generate({ unit, target }: Analysis, options: COptions): UnitGenerator | undefined {
  for (const { symbol } of options.isLibrary ? unit.functions : [])
    if (symbol.linkage === 'external' && !symbol.name.startsWith('_')) symbol.isWeak = true;
  try {
    return new UnitGenerator(unit, target, options.optimize === 2, new CorrectedChip(options.corrections).sfrAt);
  } catch (error) {
    if (error instanceof RangeError && error.message.includes('call stack')) return undefined;
    throw error;
  }
}

/** Faults in the source are diagnostics. Throws `InputError` if the file cannot be read. */
export function compileC(path: string, options: COptions, files: FileSystem): CompileResult {
  const analysis = analyseC(path, options, files);
  const { unit, annotations, dependencies, encoding, macros } = analysis;
  const { abi, unsignedChar } = options;
  const debug = { file: path, abi, encoding, unsignedChar, macros, types: [], variables: [], functions: [] };
  const failed = (...errors: Diagnostic[]): CompileResult => {
    const diagnostics = [...analysis.diagnostics, ...errors];
    return { assembly: '', pieces: [], lines: [], weakReferences: [], annotations, diagnostics, dependencies, debug };
  };
  if (analysis.hasErrors) return failed();
  const generator = generate(analysis, options);
  if (!generator)
    return failed({ ...startOf(path), severity: 'error', code: 'limit', message: 'the code is nested too deeply' });
  if (generator.diagnostics.length > 0) return failed(...generator.diagnostics);

  const { writer, context, functions } = generator;
  const externals = writer.finish();
  const ports = unit.ioVariables.map((variable) => ({
    ...describeVariable(variable, context),
    location: { kind: 'static', address: String(variable.address) } as const,
  }));
  for (const type of unit.namedTypes) context.types.indexOf(type);
  return {
    assembly: `${writer.text.join('\n')}\n`,
    pieces: writer.pieces,
    lines: writer.places,
    weakReferences: externals.filter(({ isWeak }) => isWeak).map(({ name }) => name),
    annotations,
    diagnostics: analysis.diagnostics,
    dependencies,
    debug: { ...debug, types: context.types.types, variables: [...generator.variables, ...ports], functions },
  };
}
