import { InvalidArgumentError, Option, type Command } from 'commander';
import { BOOT_MODES, type BootMode } from '../../../adapter/simulation/launch/boot-modes';
import { ADDRESS_SPACE } from '../../../chip/memory-map';
import { parseUartTarget, type UartTarget } from '../../../host/uart/target';
import { addBuildFlags, type BuildFlags } from '../common/build-options';
import { imageAddressOption, integerOption, repeated } from '../common/options';
import { RECORDERS } from './recorders';

export interface DumpOption {
  /** A symbol, an SFR or a number. */
  readonly place: string;
  readonly length: number;
}

export interface RunCommandOptions extends BuildFlags {
  boot: BootMode;
  ms?: number;
  until?: string;
  loadAddress?: number;
  symbols?: string;
  uart: UartTarget;
  inputs?: string;
  dump?: DumpOption[];
  explainWait?: boolean;
  strict?: boolean;
  json?: boolean;
  translate: boolean;
  /** The recorders' files, by their names. */
  [recorder: string]: unknown;
}

function millisecondsOption(text: string): number {
  if (/^(\d+\.?\d*|\.\d+)(e-?\d+)?$/i.test(text)) return Number(text);
  throw new InvalidArgumentError('Write a number of milliseconds, such as 100 or 0.5.');
}

function dumpOption(text: string): DumpOption {
  const [, place, size] = /^(.+):([^:]+)$/.exec(text) ?? [];
  if (place === undefined)
    throw new InvalidArgumentError('Write ADDRESS:LENGTH, such as 4000h:16, result:4 or flash:1400000h:16.');
  const length = integerOption(size);
  if (length < 1 || length > ADDRESS_SPACE) throw new InvalidArgumentError('The length is from 1 to 1000000H.');
  return { place, length };
}

function uartOption(text: string): UartTarget {
  const target = parseUartTarget(text);
  if (!target) throw new InvalidArgumentError('Write stdio, tcp:PORT with a port up to 65535, or a serial device.');
  return target;
}

export function registerRun(program: Command): void {
  const command = program
    .command('run')
    .description('run a program in the emulator')
    .argument('[program]', 'a source, project, image or saved state (default: the project in this folder)')
    .addOption(new Option('--boot <mode>', 'how the chip starts').choices(BOOT_MODES).default('auto'))
    .option('--ms <time>', 'stop after this many emulated milliseconds', millisecondsOption)
    .option('--until <symbol|address>', 'stop before the instruction there; fail if it is not reached')
    .option('--load-address <address>', 'where a raw binary starts', imageAddressOption)
    .option('--symbols <file>', 'a symbol file, map, listing or .abs file for an image')
    .addOption(
      new Option('--uart <stdio|tcp:port|device>', "the other end of the chip's UART")
        .argParser(uartOption)
        .default({ kind: 'stdio' }, 'stdio'),
    )
    .option('--inputs <file>', 'touches, keys, pins, voltages and serial bytes, each at its time')
    .option('--dump <address:length>', 'show this memory at the end; may be repeated', repeated(dumpOption));
  addBuildFlags(command, 2);
  for (const { name, description, choices = [] } of RECORDERS) {
    command.option(`--${name} <file>`, description);
    for (const choice of choices) command.option(`--${choice.name} <list>`, choice.description);
  }
  command
    .option('--explain-wait', 'say at the end which flag, pin or interrupt the program is waiting for')
    .option('--strict', 'stop and fail when the program breaks a data book rule')
    .option('--json', 'print the result as one JSON object, and nothing else')
    .option('--no-translate', 'interpret every instruction: the same result, more slowly')
    .action(async (path: string | undefined, options: RunCommandOptions) => {
      const { execute } = await import('./execute');
      process.exitCode = await execute(path, options);
    });
}
