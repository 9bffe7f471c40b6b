import { firmwareOf, startMachine } from '../../../adapter/simulation/launch/launch';
import { openProgram } from '../../../adapter/simulation/open-program';
import type { Firmware, Opened } from '../../../adapter/simulation/session/firmware';
import { InputError } from '../../../base/diagnostics';
import { parseInteger } from '../../../base/numbers';
import { suggestion } from '../../../base/suggest';
import { ADDRESS_SPACE, isAddress } from '../../../chip/memory-map';
import { sfrNamed } from '../../../chip/sfr/table';
import { nodeFiles } from '../../../host/files/node-files';
import { findProject } from '../../../toolchain/build/load';
import type { DumpOption, RunCommandOptions } from './command';

const MAX_DUMP_MEGABYTES = 32;

export interface MemoryRange {
  readonly address: number;
  readonly length: number;
}

/** With no program: the boot ROM alone, or else the project in this folder. */
export function openFor(path: string | undefined, options: RunCommandOptions): Opened {
  const { boot, loadAddress, symbols, translate } = options;
  if (path === undefined && boot === 'uart') {
    const program = { segments: [], symbols: [], lines: [], annotations: [] };
    const firmware = firmwareOf('.', { program, project: findProject('.', nodeFiles), warnings: [] }, nodeFiles);
    return { firmware, asBuilt: nodeFiles, machine: startMachine(firmware, { boot, translate }) };
  }
  return openProgram(path ?? '.', { boot, loadAddress, symbols, translate }, nodeFiles);
}

export function addressOf(place: string, option: string, { symbols }: Firmware): number {
  const address = symbols.named(place)?.value ?? parseInteger(place) ?? sfrNamed(place)?.address;
  if (address === undefined) {
    const names = symbols.all.map(({ name }) => name);
    const hint = names.length > 0 ? suggestion(place, names) : '; this program came with no symbols';
    throw new InputError(`${option}: "${place}" is neither a symbol nor an address such as 3000h${hint}`);
  }
  if (!isAddress(address)) throw new InputError(`${option}: ${place} is not an address from 0 to FFFFFFH`);
  return address;
}

function rangeOf({ place, length }: DumpOption, firmware: Firmware): MemoryRange {
  const address = addressOf(place, '--dump', firmware);
  if (address + length > ADDRESS_SPACE) throw new InputError(`--dump: ${place}:${length} runs past FFFFFFH`);
  return { address, length };
}

export function rangesOf(dumps: readonly DumpOption[], firmware: Firmware): MemoryRange[] {
  if (dumps.reduce((sum, { length }) => sum + length, 0) > MAX_DUMP_MEGABYTES * 2 ** 20) {
    throw new InputError(`--dump: the dumps together are over the limit of ${MAX_DUMP_MEGABYTES} MB`);
  }
  return dumps.map((dump) => rangeOf(dump, firmware));
}
