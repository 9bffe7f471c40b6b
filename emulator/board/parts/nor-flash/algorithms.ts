import type { Chip } from '../../../core/chip';
import type { Alarm } from '../../../time/alarm';
import { ERASED, type Cells } from './cells';
import { sectorsOf, type Sector } from './geometry';
import type { NorFlashSettings } from './settings';

/** More sectors can join an erase until this long after the last one. */
const ERASE_WINDOW_SECONDS = 50e-6;

const DQ = { polling: 0x80, toggle: 0x40, failed: 0x20, eraseBegun: 0x08, sectorToggle: 0x04, aborted: 0x02 };

/** Bytes by their offset, all in one page of the write buffer. */
export type ProgramData = Map<number, number>;

interface State {
  program: { data: ProgramData; lastWritten: number; ticksLeft: number | null } | null;
  /** `ticksLeft` is set while it is suspended. */
  erase: { sectors: number[]; done: number; wholeChip: boolean; begun: boolean; ticksLeft: number | null } | null;
  /** Lasts until a reset command. */
  failure: { bit: 'failed' | 'aborted'; lastWritten: number } | null;
  toggles: number;
}

/** The embedded program and erase algorithms, and the status that they show. A suspend takes effect at once. */
export class Algorithms {
  private readonly state: State;
  private readonly alarm: Alarm;
  private knownSectors: readonly Sector[] | undefined;

  constructor(
    name: string,
    private readonly settings: NorFlashSettings,
    private readonly cells: Cells,
    private readonly chip: Chip,
    onStep: () => void,
  ) {
    this.state = chip.registry.keep(`${name} algorithms`, { program: null, erase: null, failure: null, toggles: 0 });
    const step = () => {
      if (this.state.program) this.finishProgram(this.state.program);
      else this.advanceErase(this.state.erase!);
      onStep();
    };
    this.alarm = chip.clocks.outside.alarm(`${name} busy`, step, { survivesReset: true });
  }

  get busy(): boolean {
    return this.alarm.isSet;
  }

  get failure(): 'failed' | 'aborted' | undefined {
    return this.state.failure?.bit;
  }

  /** Nothing is running, suspended or failed. */
  get idle(): boolean {
    const { program, erase, failure } = this.state;
    return !program && !erase && !failure;
  }

  /** Running or suspended. */
  get underWay(): 'program' | 'erase' | 'nothing' {
    return this.state.program ? 'program' : this.state.erase ? 'erase' : 'nothing';
  }

  get acceptsMoreSectors(): boolean {
    return this.state.erase?.begun === false;
  }

  sectorAt(offset: number): number {
    const { sectors } = this;
    let index = Math.floor(offset / sectors[sectors.length >> 1].size);
    while (index >= sectors.length || sectors[index].start > offset) index--;
    while (offset >= sectors[index].start + sectors[index].size) index++;
    return index;
  }

  /** What reads give in place of the contents, if anything. */
  statusAt(offset: number): number | undefined {
    const { program, erase, failure, toggles } = this.state;
    const programming = failure ?? (this.busy ? program : null);
    if (programming) {
      return (~programming.lastWritten & DQ.polling) | (toggles & DQ.toggle) | (failure ? DQ[failure.bit] : 0);
    }
    if (erase && this.busy) return toggles | (erase.begun ? DQ.eraseBegun : 0);
    return this.isBeingErased(offset) ? DQ.polling | toggles : undefined;
  }

  statusWasRead(offset: number): void {
    if (this.busy || this.failure) this.state.toggles ^= DQ.toggle;
    if (this.isBeingErased(offset)) this.state.toggles ^= DQ.sectorToggle;
  }

  program(data: ProgramData, lastWritten: number, microseconds: number): void {
    const start = Math.min(...data.keys());
    if (this.state.program || this.isBeingErased(start) || this.isProtected(this.sectorAt(start))) return;
    this.state.program = { data, lastWritten, ticksLeft: null };
    this.wait(microseconds / 1e6);
  }

  abortBufferLoad(lastWritten: number): void {
    this.state.failure = { bit: 'aborted', lastWritten };
  }

  /** Starts an erase, or adds to one that `acceptsMoreSectors`. */
  eraseSector(offset: number): void {
    const erase = (this.state.erase ??= { sectors: [], done: 0, wholeChip: false, begun: false, ticksLeft: null });
    if (!this.isBeingErased(offset)) erase.sectors.push(this.sectorAt(offset));
    this.wait(ERASE_WINDOW_SECONDS);
  }

  /** For the command sets that wait for no further sectors. */
  eraseAtOnce(sectors: number[]): void {
    this.state.erase = { sectors, done: 0, wholeChip: false, begun: false, ticksLeft: null };
    this.advanceErase(this.state.erase);
  }

  eraseChip(): void {
    this.state.erase = { sectors: [...this.sectors.keys()], done: 0, wholeChip: true, begun: false, ticksLeft: null };
    this.advanceErase(this.state.erase);
  }

  suspend(): void {
    const { program, erase } = this.state;
    if (!program && erase?.wholeChip) return;
    if (!program && this.acceptsMoreSectors) this.advanceErase(erase!);
    (program ?? erase)!.ticksLeft = this.alarm.due! - this.chip.clocks.outside.now;
    this.alarm.cancel();
  }

  resume(): void {
    const suspended = this.state.program ?? this.state.erase;
    if (!suspended) return;
    this.alarm.after(suspended.ticksLeft!);
    suspended.ticksLeft = null;
  }

  clearFailure(): void {
    this.state.failure = null;
  }

  /** What was not finished is left as it was. */
  abandon(): void {
    Object.assign(this.state, { program: null, erase: null, failure: null });
    this.alarm.cancel();
  }

  private get sectors(): readonly Sector[] {
    return (this.knownSectors ??= sectorsOf(this.settings));
  }

  /** The command is ignored there. Intel's locks can change, and are its command set's. */
  private isProtected(sector: number): boolean {
    return this.settings.commandSet !== 'intel' && this.settings.lockedSectors.includes(sector);
  }

  private isBeingErased(offset: number): boolean {
    const { erase } = this.state;
    return erase !== null && (erase.wholeChip || erase.sectors.includes(this.sectorAt(offset)));
  }

  private wait(seconds: number): void {
    this.alarm.after(this.chip.scheduler.ticksIn(seconds));
  }

  /** Programming only clears bits. Asking for a 1 where there is a 0 fails with DQ5, which only AMD's set has. */
  private finishProgram({ data, lastWritten }: NonNullable<State['program']>): void {
    const start = Math.min(...data.keys());
    const bytes = this.cells.memory.view(start, Math.max(...data.keys()) + 1 - start).slice();
    for (const [offset, byte] of data) {
      bytes[offset - start] &= byte;
      if (bytes[offset - start] !== byte && this.settings.commandSet === 'amd')
        this.state.failure = { bit: 'failed', lastWritten };
    }
    this.cells.store(start, bytes);
    this.state.program = null;
  }

  private advanceErase(erase: NonNullable<State['erase']>): void {
    if (erase.begun) {
      const sector = erase.sectors[erase.done++];
      const { start, size } = this.sectors[sector];
      if (!this.isProtected(sector)) this.cells.store(start, new Uint8Array(size).fill(ERASED));
    }
    erase.begun = true;
    // An SST part takes no longer for a block than for a sector.
    const together = this.settings.commandSet.startsWith('sst') ? erase.sectors.length : 1;
    if (erase.done < erase.sectors.length) this.wait(this.settings.sectorEraseMs / 1e3 / together);
    else this.state.erase = null;
  }
}
