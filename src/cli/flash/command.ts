import { InvalidArgumentError, Option, type Command } from 'commander';
import { BAUD_CODES, CRYSTALS_HZ, DEFAULT_BAUD } from '../../../chip/boot';
import { ADDRESS_SPACE, RAM_END } from '../../../chip/memory-map';
import { parseUartTarget } from '../../../host/uart/target';
import type { AddressRange } from '../../../toolchain/flasher/common/events';
import { addBuildFlags, type BuildFlags } from '../common/build-options';
import { addressOption, integerOption } from '../common/options';

export interface FlashOptions extends BuildFlags {
  port?: string;
  baud: number;
  loaderBaud?: number;
  crystal?: number;
  loadAddress?: number;
  loader?: boolean;
  start: boolean;
  yes?: boolean;
  read?: string;
  range?: AddressRange;
  list?: boolean;
  verbose?: boolean;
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

function crystalOption(text: string): number {
  const hz = 1e6 * Number(text.replace(/\s*MHz$/i, ''));
  if (CRYSTALS_HZ.includes(hz)) return hz;
  throw new InvalidArgumentError('The boot ROM works with 6, 8, 9 and 10 MHz.');
}

function rangeOption(text: string): AddressRange {
  const parts = text.split(':');
  if (parts.length !== 2) throw new InvalidArgumentError('Write ADDRESS:LENGTH, such as 0FF0000h:10000h.');
  const [address, length] = parts.map((part) => integerOption(part));
  if (address >= RAM_END && length > 0 && address + length <= ADDRESS_SPACE) return { address, length };
  throw new InvalidArgumentError('External memory lies from 4A000H to FFFFFFH.');
}

export function registerFlash(program: Command): void {
  addBuildFlags(program.command('flash'), 2)
    .description('download a program through the boot ROM, into RAM or external NOR flash')
    .argument('[program]', 'a source, project or image (default: the project in this folder)')
    .option('--port <device|tcp:port|usb>', 'where the chip is', portOption)
    .option(
      '--baud <rate>',
      "the boot ROM's rate: 9600, 19200, or 38400 with a 10 MHz crystal",
      baudOption,
      DEFAULT_BAUD,
    )
    .option('-y, --yes', 'change the flash without asking')
    .option('--load-address <address>', 'where a raw binary starts', addressOption)
    .option('--no-start', 'do not start the program')
    .option('--loader', 'use the second-stage loader for a program in RAM too')
    .option('--loader-baud <rate>', 'the fastest that the loader may go (default: 115200)', integerOption)
    .option('--crystal <MHz>', 'the crystal on X1, if the loader cannot work it out', crystalOption)
    .addOption(new Option('--read <file>', 'read the flash into a .hex, .s24 or .bin file instead').conflicts('yes'))
    .option('--range <address:length>', 'what --read reads (default: the whole flash)', rangeOption)
    .option('--list', 'list the serial ports and USB devices instead')
    .option('-v, --verbose', 'show each message on the wire')
    .action(async (path: string | undefined, options: FlashOptions) => {
      const { execute } = await import('./execute');
      await execute(path, options);
    });
}
