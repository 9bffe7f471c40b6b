import { ProgramView } from '../../../adapter/debug/core/program-view';
import { compileExpression } from '../../../adapter/debug/expressions/compile';
import { ExpressionError } from '../../../adapter/debug/expressions/parse';
import { checkWithin, storedOf, type ExpressionScope, type Stored } from '../../../adapter/debug/expressions/values';
import { firmwareOf, startMachine } from '../../../adapter/simulation/launch/launch';
import { openProgram } from '../../../adapter/simulation/open-program';
import { targetOf } from '../../../adapter/simulation/session/emulator-target';
import type { Firmware, Opened } from '../../../adapter/simulation/session/firmware';
import { InputError } from '../../../base/diagnostics';
import { addressH } from '../../../base/hex';
import { parseInteger } from '../../../base/numbers';
import { suggestion } from '../../../base/suggest';
import { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { ADDRESS_SPACE, isAddress } from '../../../chip/memory-map';
import { nodeFiles } from '../../../host/files/node-files';
import { findProject } from '../../../toolchain/build/load';
import { locationOf, type Located } from '../../../toolchain/debug-info/place';
import { overridesOf } from '../common/build-options';
import type { DumpOption, RunCommandOptions } from './command';

const MAX_DUMP_MEGABYTES = 32;

type Loaded = Pick<Opened, 'firmware' | 'machine'>;

export interface MemoryRange {
  readonly address: number;
  readonly length: number;
  /** For a label in a bank, or `flash:1400000h`. It is asked when the run is over, as the map may change. */
  readonly stored?: Stored;
}

/** With no program: the boot ROM alone, or else the project in this folder. */
export function openFor(path: string | undefined, options: RunCommandOptions): Opened {
  const { boot, loadAddress, symbols, translate } = options;
  if (path === undefined && boot === 'uart') {
    const program = { segments: [], symbols: [], lines: [], annotations: [] };
    const firmware = firmwareOf('.', { program, project: findProject('.', nodeFiles), warnings: [] }, nodeFiles);
    return { firmware, asBuilt: nodeFiles, machine: startMachine(firmware, { boot, translate }) };
  }
  return openProgram(
    path ?? '.',
    { boot, loadAddress, symbols, translate, overrides: overridesOf(options) },
    nodeFiles,
  );
}

function numberOf(place: string, option: string, { symbols, corrections }: Firmware): number {
  const number =
    symbols.named(place)?.value ?? parseInteger(place) ?? new CorrectedChip(corrections).sfrNamed(place)?.address;
  if (number !== undefined) return number;
  const names = symbols.all.map(({ name }) => name);
  const hint = names.length > 0 ? suggestion(place, names) : '; this program came with no symbols';
  throw new InputError(`${option}: "${place}" is neither a symbol nor an address such as 3000h${hint}`);
}

function addressOf(place: string, option: string, firmware: Firmware): number {
  const address = numberOf(place, option, firmware);
  if (!isAddress(address)) throw new InputError(`${option}: ${place} is not an address from 0 to FFFFFFH`);
  return address;
}

/** A label is reached only in its own bank or overlay, and a plain address in any. */
export function goalOf(place: string, firmware: Firmware): Located | number {
  const address = addressOf(place, '--until', firmware);
  const symbol = firmware.symbols.named(place);
  return symbol && symbol.kind !== 'constant' ? locationOf(symbol) : address;
}

function storedRangeOf({ place, length }: DumpOption, scope: ExpressionScope): MemoryRange {
  const [name] = place.split(':');
  const names = scope.target.memories.map((part) => part.name);
  if (!names.includes(name) && !/^bank\d+$/i.test(name)) {
    throw new InputError(
      `--dump: "${name}" is neither a bank, such as bank5, nor one of the memories ${names.join(', ')}`,
    );
  }
  const explained = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw error instanceof ExpressionError ? new InputError(`--dump: ${place}:${length}: ${error.message}`) : error;
    }
  };
  const offset = names.includes(name) ? parseInteger(place.slice(name.length + 1)) : undefined;
  const start =
    offset === undefined
      ? explained(() => compileExpression(place, scope))
      : { get: () => offset, stored: () => ({ memory: name, offset }) };
  const stored = () => explained(() => checkWithin(scope.target, start.stored!()!, length));
  stored();
  return { address: start.get(), length, stored };
}

function rangeOf(dump: DumpOption, { firmware, machine }: Loaded): MemoryRange {
  const { place, length } = dump;
  const target = targetOf(machine);
  const scope = { target, symbols: firmware.symbols, view: new ProgramView(target, { firmware }) };
  if (place.includes(':')) return storedRangeOf(dump, scope);
  const label = firmware.symbols.named(place);
  const stored = label && storedOf(scope, label);
  const isBeyondCpu = label !== undefined && label.value >= ADDRESS_SPACE && stored?.() !== undefined;
  const address = isBeyondCpu ? label.value : addressOf(place, '--dump', firmware);
  const end = isBeyondCpu ? address - stored()!.offset + target.bootMemory!.size : ADDRESS_SPACE;
  if (address + length > end) throw new InputError(`--dump: ${place}:${length} runs past ${addressH(end - 1)}`);
  return { address, length, stored };
}

export function rangesOf(dumps: readonly DumpOption[], opened: Loaded): MemoryRange[] {
  if (dumps.reduce((sum, { length }) => sum + length, 0) > MAX_DUMP_MEGABYTES * 2 ** 20) {
    throw new InputError(`--dump: the dumps together are over the limit of ${MAX_DUMP_MEGABYTES} MB`);
  }
  return dumps.map((dump) => rangeOf(dump, opened));
}
