import { addressH, hexH } from '../../../base/hex';
import type { Segment } from '../../object/program';
import { DownloadError } from '../common/failure';
import { spanOf, spansOf } from '../common/spans';
import type { Task } from '../link/transport';
import { MAX_STEPS, read, write, type BusStep } from '../loader/script';
import type { EraseSector, Writing } from './flash-part';
import type { NorFlash } from './nor-flash';

const AMD = { autoselect: 0x90, erase: 0x80, sector: 0x30, reset: 0xf0, failed: 0x20 };
const INTEL = { id: 0x90, erase: 0x20, confirm: 0xd0, lockSetup: 0x60, lock: 0x01, clear: 0x50, array: 0xff };
const INTEL_ERRORS: readonly [bit: number, meaning: string][] = [
  [0x02, 'the block is locked'],
  [0x08, 'its programming voltage is too low'],
  [0x30, 'the flash reports a failure'],
];
const LOCK_WORD = 2;
/** The unlock addresses lie within this much. */
const COMMAND_SPAN = 0x10000;
/** Clearing the J3's lock bits takes about as long as an erase. */
const MIN_LOCK_MS = 1000;

/** The cycles that change a flash. Those that can fail give the reason, or undefined. */
export class FlashCommands {
  /** Falls to 0 if the buffer that the part claims does not work. */
  bufferUnits: number;

  constructor(
    private readonly flash: NorFlash,
    private readonly writing: Writing,
  ) {
    this.bufferUnits = writing.bufferUnits;
  }

  *erase(address: number): Task<string | undefined> {
    const { commandSet, maxEraseMs } = this.writing;
    const text = `Erase the sector at ${addressH(address)}`;
    if (commandSet === 'intel') return yield* this.intelOperation(text, address, INTEL.erase, INTEL.confirm);
    const wait: BusStep = {
      kind: 'wait for toggling',
      address: this.flash.locate(address),
      value: commandSet === 'amd' ? AMD.failed : 0,
    };
    const steps = [...this.command(address, AMD.erase), ...this.unlock(address), this.code(address, AMD.sector), wait];
    const { status } = yield* this.flash.client.script(text, steps, maxEraseMs);
    return status === 'OK' ? undefined : status;
  }

  /** Whole units of the bus. The loader reads them back. */
  *program({ address, bytes: data }: Segment, verb = 'Program'): Task<string | undefined> {
    const { flash, bufferUnits: count, writing } = this;
    const [text, busyMs] = [`${verb} ${spanOf(address, data.length)}`, writing.maxUnitMs * data.length];
    const request = { command: 'program', address: flash.locate(address), count, data, text, busyMs } as const;
    const { status } = yield* flash.client.ask(request);
    return status === 'OK' ? undefined : status;
  }

  /** Those of the sectors that are locked or protected. SST parts do not say. */
  *lockedAmong(sectors: readonly EraseSector[]): Task<EraseSector[]> {
    const { flash, writing } = this;
    if (writing.commandSet === 'sst') return [];
    const stepsFor = ({ address }: EraseSector) => {
      const look = read(flash.locate(address) + LOCK_WORD * flash.part.stride, 1);
      return writing.commandSet === 'intel'
        ? [this.code(address, INTEL.id), look, this.code(address, INTEL.array)]
        : [...this.command(address, AMD.autoselect), look, this.code(address, AMD.reset)];
    };
    // AMD's word is 0 or 1. Any other value is from a part that keeps its protection elsewhere.
    const isLocked = (word: number) => (writing.commandSet === 'intel' ? (word & 1) === 1 : word === 1);
    const locked: EraseSector[] = [];
    const perRequest = Math.floor(MAX_STEPS / stepsFor(sectors[0]).length);
    for (let first = 0; first < sectors.length; first += perRequest) {
      const some = sectors.slice(first, first + perRequest);
      const { data } = yield* flash.client.script(`Ask for the locks of ${spansOf(some)}`, some.flatMap(stepsFor));
      locked.push(...some.filter((_, index) => isLocked(data[index])));
    }
    return locked;
  }

  /** Intel's only. Unlocking one block of a J3 unlocks them all. */
  *setLock({ address }: EraseSector, isLocked: boolean): Task {
    const text = `${isLocked ? 'Lock' : 'Unlock'} the block at ${addressH(address)}`;
    const failure = yield* this.intelOperation(text, address, INTEL.lockSetup, isLocked ? INTEL.lock : INTEL.confirm);
    if (failure) throw new DownloadError('protected', `"${text}" failed: ${failure}`);
  }

  private *intelOperation(text: string, address: number, first: number, second: number): Task<string | undefined> {
    const { flash, writing } = this;
    const codes = (...values: number[]) => values.map((value) => this.code(address, value));
    const wait: BusStep = { kind: 'wait for status', address: flash.locate(address), value: 0 };
    const steps = [...codes(INTEL.clear, first, second), wait, ...codes(INTEL.clear, INTEL.array)];
    const [status] = (yield* flash.client.script(text, steps, Math.max(writing.maxEraseMs, MIN_LOCK_MS))).data;
    const error = INTEL_ERRORS.find(([bit]) => status & bit);
    return error && `${error[1]} (status ${hexH(status)})`;
  }

  private code(address: number, value: number): BusStep {
    return write(this.flash.locate(address), this.flash.part.width, value);
  }

  /** Near the address, because a part with several banks takes a command in the bank that it is for. */
  private unlock(near: number): BusStep[] {
    const [first, second] = this.flash.part.unlock.map((offset) => near - (near % COMMAND_SPAN) + offset);
    return [this.code(first, 0xaa), this.code(second, 0x55)];
  }

  private command(near: number, value: number): BusStep[] {
    const steps = this.unlock(near);
    return [...steps, { ...steps[0], value }];
  }
}
