import { Option, type Command } from 'commander';
import { InputError } from '../../base/diagnostics';
import { nodeFiles } from '../../host/files/node-files';
import { addressOption, integerOption } from './common/options';

interface NameOptions {
  symbols?: string;
  loadAddress?: number;
  stored?: number;
  code?: boolean;
  data?: number;
}

async function name(image: string, address: number, text: string | undefined, options: NameOptions): Promise<void> {
  const { loadProgram } = await import('../../toolchain/build/load');
  const { listingFileOf, nameAddress, updateListing } = await import('../../adapter/simulation/dump/listing');
  const { code, data, stored } = options;
  const kind = code ? 'code' : data === undefined ? undefined : 'data';
  if (text === undefined && !kind) throw new InputError('give a name, --code or --data');
  const load = () => loadProgram(image, { ...options, fallbackAddress: 0 }, nodeFiles);
  const loaded = load();
  nameAddress(loaded, { name: text, address, kind, length: data, storedAt: stored }, nodeFiles);
  if (nodeFiles.readFile(listingFileOf(loaded))) updateListing(load(), nodeFiles);
}

export function registerName(program: Command): void {
  program
    .command('name')
    .description("give an address of an image a name, or say what is there, in the image's symbol file")
    .argument('<image>', 'a flash dump or its project, or another image')
    .argument('<address>', 'as the CPU has it', integerOption)
    .argument('[name]')
    .addOption(new Option('--code', 'an instruction starts there').conflicts('data'))
    .option('--data <bytes>', 'so many bytes from there are data', integerOption)
    .option('--stored <address>', 'where the image has it, for a bank or a copy', integerOption)
    .option('--load-address <address>', 'where a raw binary starts (default: 0)', addressOption)
    .option('--symbols <file>', 'the symbol file (default: the one beside the image)')
    .action(name);
}
