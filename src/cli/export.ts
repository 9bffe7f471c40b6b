import { Argument, type Command } from 'commander';
import { writeOutput } from './common/output';

const EXPORTERS = {
  inc: async () => (await import('../../toolchain/export/inc')).exportInc(),
  h: async () => (await import('../../toolchain/export/header')).exportHeader(),
  svd: async () => (await import('../../toolchain/export/svd')).exportSvd(),
};

export function registerExport(program: Command): void {
  program
    .command('export')
    .description('print the SFR table for other tools')
    .addArgument(new Argument('<format>', 'assembler include, C header or CMSIS-SVD').choices(Object.keys(EXPORTERS)))
    .option('-o, --output <file>', 'write to a file instead')
    .action(async (format: keyof typeof EXPORTERS, { output }: { output?: string }) => {
      await writeOutput([await EXPORTERS[format]()], output);
    });
}
