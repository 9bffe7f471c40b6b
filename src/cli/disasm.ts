import path from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { InputError } from '../../base/diagnostics';
import { addressH } from '../../base/hex';
import { nodeFiles } from '../../host/files/node-files';
import { addressOption, integerOption } from './common/options';
import { refuseToOverwrite, writeOutput } from './common/output';
import { printDiagnostics } from './common/report';

interface DisasmOptions {
  output?: string;
  symbols?: string;
  loadAddress?: number;
  range?: { start: number; end: number };
  bank?: number;
  guessCode?: boolean;
  listing?: boolean;
}

function rangeOption(text: string): DisasmOptions['range'] {
  const range = parseRange(text, integerOption);
  if (!range) throw new InvalidArgumentError('Write FIRST-LAST or ADDRESS:LENGTH, such as 0FF0000h:100h.');
  if (range.end <= range.start) throw new InvalidArgumentError('The range is empty.');
  return range;
}

async function disasm(image: string, { output, bank, guessCode, listing, ...options }: DisasmOptions): Promise<void> {
  const { loadProgram } = await import('../../toolchain/build/load');
  const { disassemble } = await import('../../toolchain/disassembler/disassemble');
  const { rangeOfBank } = await import('../../toolchain/disassembler/reach');
  const { endOf } = await import('../../toolchain/object/segments');
  const loaded = loadProgram(image, { ...options, fallbackAddress: 0 }, nodeFiles);
  const { program, project, warnings, dump, hints, raw, symbolFile } = loaded;
  const sources = new Set(program.lines.map(({ file }) => file));
  refuseToOverwrite([image, options.symbols, symbolFile, raw?.file, project?.file, ...sources], output);
  const range = bank === undefined ? options.range : rangeOfBank(bank, dump);
  if (range && !program.segments.some((segment) => segment.address < range.end && endOf(segment) > range.start)) {
    throw new InputError(`the image has nothing from ${addressH(range.start)} to ${addressH(range.end - 1)}`);
  }
  printDiagnostics(warnings);
  if (listing) {
    const { updateListing } = await import('../../adapter/simulation/dump/listing');
    return writeOutput([`${updateListing(loaded, nodeFiles).file}\n`]);
  }
  const nameOf = (file: string) =>
    (output ? path.relative(path.dirname(output), file) : file).split(path.sep).join('/');
  const text = disassemble(program, nodeFiles.path, {
    dump,
    hints,
    range,
    guessCode,
    raw: raw && { ...raw, name: nameOf(raw.file) },
    corrections: project?.buildOptions.corrections,
  });
  await writeOutput(text, output);
}

export function registerDisasm(program: Command): void {
  program
    .command('disasm')
    .description('print source that assembles back to the same bytes')
    .argument('<image>', 'a flash dump or its project, Intel HEX, S-records, raw binary, .p or .abs')
    .option('-o, --output <file>', 'write to a file instead')
    .option('--load-address <address>', 'where a raw binary starts (default: 0)', addressOption)
    .option('--symbols <file>', 'a symbol file, map, listing or .abs file (default: the one beside the image)')
    .option('--range <first-last|address:length>', 'only these bytes', rangeOption)
    .addOption(
      new Option('--bank <number>', 'only this 4 MB bank of the boot flash')
        .argParser(integerOption)
        .conflicts('range'),
    )
    .option('--guess-code', 'also try what follows each routine as code')
    .addOption(
      new Option('--listing', "write the debugger's listing, and print its path").conflicts([
        'output',
        'range',
        'bank',
        'guessCode',
      ]),
    )
    .action(disasm);
}
import { parseRange } from '../../base/numbers';
