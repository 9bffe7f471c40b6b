import { InvalidArgumentError, Option, type Command } from 'commander';
import { BAUD_CODES, CRYSTALS_HZ, DEFAULT_BAUD } from '../../../chip/boot';
import { HIDDEN_FLASH } from '../../../chip/memory-map';
import { parseUartTarget } from '../../../host/uart/target';
import { MONITOR_BAUD } from '../../../protocol/boot';
import type { AddressRange } from '../../../toolchain/flasher/common/events';
import { addBuildFlags, type BuildFlags } from '../common/build-options';
import { addressOption, integerOption } from '../common/options';

const LINE_BAUDS = { least: 50, most: 4_000_000 };

export interface PortCommandOptions {
  port?: string;
  baud: number;
  loaderBaud?: number;
  crystal?: number;
  verbose?: boolean;
}

export interface FlashOptions extends PortCommandOptions, BuildFlags {
  loadAddress?: number;
  offsets?: boolean;
  loader?: boolean;
  start: boolean;
  yes?: boolean;
  backup?: string;
  monitor?: boolean;
  monitorBaud?: number;
  read?: string;
  nand?: true | '0' | '1';
  verify?: boolean;
  erase?: boolean;
  range?: AddressRange;
  list?: boolean;
}

export interface ProbeOptions extends PortCommandOptions {
  json?: boolean;
  yes?: boolean;
  bootRom?: string;
}

function portOption(text: string): string {
  const kind = parseUartTarget(text)?.kind;
  if (kind === 'tcp' || kind === 'device') return text;
  throw new InvalidArgumentError('Write a serial device, tcp:PORT with a port up to 65535, or usb.');
}

function baudOption(text: string): number {
  const baud = integerOption(text);
  if (BAUD_CODES.has(baud)) return baud;
  throw new InvalidArgumentError(`The boot ROM has codes for ${[...BAUD_CODES.keys()].join(', ')}.`);
}

function lineBaudOption(text: string): number {
  const baud = integerOption(text);
  if (baud >= LINE_BAUDS.least && baud <= LINE_BAUDS.most) return baud;
  throw new InvalidArgumentError(`Write a rate from ${LINE_BAUDS.least} to ${LINE_BAUDS.most}, such as 115200.`);
}

function crystalOption(text: string): number {
  const hz = 1e6 * Number(text.replace(/\s*MHz$/i, ''));
  if (CRYSTALS_HZ.includes(hz)) return hz;
  throw new InvalidArgumentError('The boot ROM works with 6, 8, 9 and 10 MHz.');
}

function rangeOption(text: string): AddressRange {
  const parts = text.split(':');
  if (parts.length !== 2) throw new InvalidArgumentError('Write ADDRESS:LENGTH, such as 0FF0000h:10000h.');
  const [address, length] = parts.map((part) => integerOption(part));
  if (address >= 0 && length > 0 && address + length <= HIDDEN_FLASH) return { address, length };
  throw new InvalidArgumentError('A range has at least one byte, and ends below 10000000H.');
}

function withConnection(command: Command): Command {
  return command
    .option('--port <device|tcp:port|usb>', 'where the chip is', portOption)
    .option(
      '--baud <rate>',
      "the boot ROM's rate: 9600, 19200, or 38400 with a 10 MHz crystal",
      baudOption,
      DEFAULT_BAUD,
    )
    .option('--loader-baud <rate>', 'the fastest that the loader may go (default: 115200)', integerOption)
    .option('--crystal <MHz>', 'the crystal on X1, if the loader cannot work it out', crystalOption)
    .option('-v, --verbose', 'show each message on the wire');
}

const exclusive = (flags: string, description: string, ...others: string[]) =>
  new Option(flags, description).conflicts(others);

export function registerFlash(program: Command): void {
  withConnection(addBuildFlags(program.command('flash'), 2))
    .description('download a program through the boot ROM, or back up, verify or erase the flash')
    .argument('[program]', 'a source, project, image or backup (default: the project in this folder)')
    .option('-y, --yes', 'change the flash without asking')
    .option('--backup <file>', 'save the whole flash in this file before it is changed')
    .option('--load-address <address>', 'where a raw binary starts', addressOption)
    .option('--offsets', "take the program's addresses as offsets in the flash, those of the internal memory too")
    .option('--no-start', 'do not start the program')
    .option('--loader', 'use the second-stage loader for a program in RAM too')
    .addOption(exclusive('--monitor', 'then be a serial terminal for the program', 'read', 'verify', 'erase'))
    .option('--monitor-baud <rate>', `the program's rate (default: ${MONITOR_BAUD})`, lineBaudOption)
    .addOption(
      exclusive(
        '--read <file>',
        'read the flash into a .bin, .hex or .s24 file instead',
        'yes',
        'backup',
        'verify',
        'erase',
      ),
    )
    .addOption(
      exclusive(
        '--nand [enable]',
        'with --read: the NAND flash on ND0CE or ND1CE, with its spare areas',
        'range',
      ).choices(['0', '1']),
    )
    .addOption(exclusive('--verify', 'only compare the flash with the program', 'erase', 'backup'))
    .option('--erase', 'make the flash blank instead')
    .option('--range <address:length>', 'what --read reads or --erase erases (default: the whole flash)', rangeOption)
    .option('--list', 'list the serial ports and USB devices instead')
    .action(async (path: string | undefined, options: FlashOptions) => {
      const { execute } = await import('./execute');
      await execute(path, options);
    });

  program
    .command('monitor')
    .description('be a serial terminal; Ctrl-C ends it')
    .requiredOption('--port <device|tcp:port>', 'where the board is', portOption)
    .option('--baud <rate>', "the program's rate", lineBaudOption, MONITOR_BAUD)
    .action(async (options: { port: string; baud: number }) => {
      const { monitor } = await import('./monitor');
      await monitor(options.port, options.baud);
    });

  withConnection(program.command('probe'))
    .description('measure the vector slots and instruction times of a chip, and read its boot ROM')
    .option('--json', 'print the findings as JSON')
    .option('-y, --yes', 'add them to tlcs900.json without asking')
    .option('--boot-rom <file>', "save the boot ROM's 8 KB in this file")
    .action(async (options: ProbeOptions) => {
      const { runProbe } = await import('./probe');
      await runProbe(options);
    });
}
