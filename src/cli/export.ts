import { readFile } from 'node:fs/promises';
import { Argument, type Command } from 'commander';
import type { CorrectedChip } from '../../chip/corrections/corrected-chip';
import { writeOutput } from './common/output';

const EXPORTERS = {
  inc: async (chip: CorrectedChip) => (await import('../../toolchain/export/inc')).exportInc(chip),
  h: async (chip: CorrectedChip) => (await import('../../toolchain/export/header')).exportHeader(chip),
  svd: async (chip: CorrectedChip) => (await import('../../toolchain/export/svd')).exportSvd(chip),
  'part-types': () => readFile(new URL('../../types/tlcs900-part.d.ts', import.meta.url), 'utf8'),
};

/** With the corrections of the project that the current folder lies in. */
async function projectChip(): Promise<CorrectedChip> {
  const { findProject } = await import('../../toolchain/build/project');
  const { nodeFiles } = await import('../../host/files/node-files');
  const { CorrectedChip } = await import('../../chip/corrections/corrected-chip');
  return new CorrectedChip(findProject('.', nodeFiles)?.buildOptions.corrections);
}

export function registerExport(program: Command): void {
  program
    .command('export')
    .description("print the SFR table for other tools, with the project's corrections")
    .addArgument(
      new Argument(
        '<format>',
        'assembler include, C header, CMSIS-SVD, or the types for a board part of your own',
      ).choices(Object.keys(EXPORTERS)),
    )
    .option('-o, --output <file>', 'write to a file instead')
    .action(async (format: keyof typeof EXPORTERS, { output }: { output?: string }) => {
      await writeOutput([await EXPORTERS[format](await projectChip())], output);
    });
}
