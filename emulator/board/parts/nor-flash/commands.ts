import type { StateRegistry } from '../../../state/registry';
import type { Algorithms, ProgramData } from './algorithms';
import type { NorFlashSettings } from './settings';

/** Word addresses, of which A10-A0 count. In byte mode they are twice this, and A-1 does not count. */
const ADDRESS = { first: 0x555, second: 0x2aa, query: 0x55, mask: 0x7ff };
const CODE = {
  firstUnlock: 0xaa,
  secondUnlock: 0x55,
  reset: 0xf0,
  query: 0x98,
  autoselect: 0x90,
  program: 0xa0,
  loadBuffer: 0x25,
  programBuffer: 0x29,
  erase: 0x80,
  chip: 0x10,
  sector: 0x30,
  suspend: 0xb0,
  resume: 0x30,
  bypass: 0x20,
  leaveBypass: 0x90,
  confirmLeaveBypass: 0x00,
};

export interface WriteCycle {
  readonly offset: number;
  /** On DQ7-DQ0. */
  readonly value: number;
  /** One byte, or the two of a word. */
  readonly bytes: ProgramData;
}

interface State {
  view: 'array' | 'autoselect' | 'query' | 'query from autoselect';
  bypass: boolean;
  unlockCycles: number;
  expecting: 'command' | 'data' | 'erase' | 'count' | 'buffer' | 'bypass exit';
  buffer: { sector: number; cyclesLeft: number; data: ProgramData; lastWritten: number };
}

const initialState = (): State => ({
  view: 'array',
  bypass: false,
  unlockCycles: 0,
  expecting: 'command',
  buffer: { sector: 0, cyclesLeft: 0, data: new Map(), lastWritten: 0 },
});

/** The AMD command set. A cycle that fits no sequence ends the one that was under way. */
export class Commands {
  private readonly state: State;

  constructor(
    name: string,
    private readonly settings: NorFlashSettings,
    private readonly algorithms: Algorithms,
    registry: StateRegistry,
  ) {
    this.state = registry.keep(`${name} commands`, initialState());
  }

  /** What reads give while no status is shown. */
  get view(): State['view'] {
    return this.state.view;
  }

  reset(): void {
    Object.assign(this.state, initialState());
    this.algorithms.abandon();
  }

  write(cycle: WriteCycle): void {
    const { state, algorithms } = this;
    const { expecting, unlockCycles } = state;
    const code = cycle.value;
    const address = (cycle.offset >> 1) & ADDRESS.mask;
    state.expecting = 'command';
    state.unlockCycles = 0;

    if (algorithms.busy) return this.whileBusy(cycle.offset, code);
    if (expecting === 'data') return algorithms.program(cycle.bytes, cycle.value, this.settings.programUs);
    if (expecting === 'count') return this.takeCount(cycle);
    if (expecting === 'buffer') return this.fillBuffer(cycle);
    if (expecting === 'bypass exit') {
      state.bypass = code !== CODE.confirmLeaveBypass;
    } else if (
      (unlockCycles === 0 && address === ADDRESS.first && code === CODE.firstUnlock) ||
      (unlockCycles === 1 && address === ADDRESS.second && code === CODE.secondUnlock)
    ) {
      state.unlockCycles = unlockCycles + 1;
      state.expecting = expecting;
    } else if (expecting === 'erase') {
      if (unlockCycles === 2 || state.bypass) this.erase(cycle.offset, address, code);
    } else {
      this.command(cycle.offset, address, code, unlockCycles === 2);
    }
  }

  private whileBusy(offset: number, code: number): void {
    const { algorithms } = this;
    if (code === CODE.suspend) return algorithms.suspend();
    if (!algorithms.acceptsMoreSectors) return;
    if (code === CODE.sector) algorithms.eraseSector(offset);
    else algorithms.abandon();
  }

  private command(offset: number, address: number, code: number, unlocked: boolean): void {
    const { state, algorithms } = this;
    if (code === CODE.reset) {
      state.view = state.view === 'query from autoselect' ? 'autoselect' : 'array';
      // An aborted buffer load needs the reset with the unlock cycles.
      if (unlocked || algorithms.failure === 'failed') algorithms.clearFailure();
      return;
    }
    if (algorithms.failure) return;
    if (code === CODE.query && address === ADDRESS.query && !state.bypass) {
      if (state.view === 'array') state.view = 'query';
      if (state.view === 'autoselect') state.view = 'query from autoselect';
    }
    if (state.view !== 'array') return;
    if (code === CODE.resume) algorithms.resume();
    if (!unlocked && !state.bypass) return;
    if (code === CODE.loadBuffer && this.settings.writeBufferBytes > 0) {
      state.buffer = { ...initialState().buffer, sector: algorithms.sectorAt(offset) };
      state.expecting = 'count';
    }
    if (address !== ADDRESS.first && !state.bypass) return;
    if (code === CODE.program) state.expecting = 'data';
    else if (code === CODE.erase) state.expecting = 'erase';
    else if (code === CODE.leaveBypass && state.bypass) state.expecting = 'bypass exit';
    else if (code === CODE.autoselect) state.view = 'autoselect';
    else if (code === CODE.bypass) state.bypass = true;
  }

  private erase(offset: number, address: number, code: number): void {
    const { algorithms } = this;
    if (!algorithms.idle) return;
    if (code === CODE.sector) algorithms.eraseSector(offset);
    if (code === CODE.chip && (address === ADDRESS.first || this.state.bypass)) algorithms.eraseChip();
  }

  /** The count is that of the cycles to come, less one. */
  private takeCount({ offset, value }: WriteCycle): void {
    const { state, algorithms, settings } = this;
    state.buffer.cyclesLeft = value + 1;
    const fits = (state.buffer.cyclesLeft * settings.dataBits) / 8 <= settings.writeBufferBytes;
    if (fits && algorithms.sectorAt(offset) === state.buffer.sector) state.expecting = 'buffer';
    else algorithms.abortBufferLoad(value);
  }

  private fillBuffer({ offset, value, bytes }: WriteCycle): void {
    const { state, algorithms, settings } = this;
    const { buffer } = state;
    const inSector = algorithms.sectorAt(offset) === buffer.sector;
    if (buffer.cyclesLeft === 0) {
      if (!inSector || value !== CODE.programBuffer) return algorithms.abortBufferLoad(buffer.lastWritten);
      return algorithms.program(buffer.data, buffer.lastWritten, settings.bufferProgramUs);
    }
    const [first = offset] = buffer.data.keys();
    if (!inSector || (first ^ offset) >= settings.writeBufferBytes) return algorithms.abortBufferLoad(value);
    for (const [at, byte] of bytes) buffer.data.set(at, byte);
    buffer.lastWritten = value;
    buffer.cyclesLeft--;
    state.expecting = 'buffer';
  }
}
