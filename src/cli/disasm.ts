import type { Command } from 'commander';
import { nodeFiles } from '../../host/files/node-files';
import { addressOption } from './common/options';
import { refuseToOverwrite, writeOutput } from './common/output';
import { printDiagnostics } from './common/report';

interface DisasmOptions {
  output?: string;
  symbols?: string;
  loadAddress?: number;
}

async function disasm(image: string, { output, ...options }: DisasmOptions): Promise<void> {
  const { loadProgram } = await import('../../toolchain/build/load');
  const { disassemble } = await import('../../toolchain/disassembler/disassemble');
  const { program, project, warnings } = loadProgram(image, { ...options, fallbackAddress: 0 }, nodeFiles);
  const sources = new Set(program.lines.map(({ file }) => file));
  refuseToOverwrite([image, options.symbols, project?.file, ...sources], output);
  printDiagnostics(warnings);
  await writeOutput(disassemble(program, nodeFiles.path), output);
}

export function registerDisasm(program: Command): void {
  program
    .command('disasm')
    .description('print source that assembles back to the same bytes')
    .argument('<image>', 'Intel HEX, S-records, raw binary, .p or .abs')
    .option('-o, --output <file>', 'write to a file instead')
    .option('--load-address <address>', 'where a raw binary starts (default: 0)', addressOption)
    .option('--symbols <file>', 'a map, listing or .abs file (default: the one beside the image)')
    .action(disasm);
}
