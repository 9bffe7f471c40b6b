import type { StateRegistry } from '../../../state/registry';
import type { Algorithms, ProgramData } from './algorithms';
import type { CommandSet, WriteCycle } from './command-set';
import { commandAddressOf } from './geometry';
import { Identity } from './identity';
import { SST_BLOCK_KB, type NorFlashSettings } from './settings';

/** `mask` has the address bits that count: A10-A0, and A14-A0 on the older SST parts. */
const UNLOCK = {
  usual: { first: 0x555, second: 0x2aa, mask: 0x7ff },
  sst: { first: 0x5555, second: 0x2aaa, mask: 0x7fff },
};
const QUERY_ADDRESS = { 'at-55': 0x55, 'at-555': 0x555 };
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
  sstOtherErase: 0x50,
  suspend: 0xb0,
  resume: 0x30,
  bypass: 0x20,
  leaveBypass: 0x90,
  confirmLeaveBypass: 0x00,
};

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

/** AMD's command set, and SST's variants of it. A cycle that fits no sequence ends the one that was under way. */
export class AmdCommands implements CommandSet {
  private readonly state: State;
  private readonly identity: Identity;
  private readonly unlock: (typeof UNLOCK)['usual'];

  constructor(
    name: string,
    private readonly settings: NorFlashSettings,
    private readonly algorithms: Algorithms,
    registry: StateRegistry,
  ) {
    this.state = registry.keep(`${name} commands`, initialState());
    this.identity = new Identity(settings);
    this.unlock = settings.commandSet === 'sst' ? UNLOCK.sst : UNLOCK.usual;
  }

  get showsArray(): boolean {
    return this.state.view === 'array';
  }

  wordAt(offset: number): number {
    const { identity, settings, algorithms } = this;
    if (this.state.view !== 'autoselect') return identity.queryWordAt(offset);
    return identity.idWordAt(offset, Number(settings.lockedSectors.includes(algorithms.sectorAt(offset))));
  }

  reset(): void {
    Object.assign(this.state, initialState());
    this.algorithms.abandon();
  }

  write(cycle: WriteCycle): void {
    const { state, algorithms } = this;
    const { expecting, unlockCycles } = state;
    const code = cycle.value;
    const address = commandAddressOf(cycle.offset, this.settings) & this.unlock.mask;
    state.expecting = 'command';
    state.unlockCycles = 0;

    if (algorithms.busy) return this.whileBusy(cycle.offset, code);
    if (expecting === 'data') return algorithms.program(cycle.bytes, cycle.value, this.settings.programUs);
    if (expecting === 'count') return this.takeCount(cycle);
    if (expecting === 'buffer') return this.fillBuffer(cycle);
    if (expecting === 'bypass exit') {
      state.bypass = code !== CODE.confirmLeaveBypass;
    } else if (
      (unlockCycles === 0 && address === this.unlock.first && code === CODE.firstUnlock) ||
      (unlockCycles === 1 && address === this.unlock.second && code === CODE.secondUnlock)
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
    if (code === CODE.query && this.opensQuery(address, unlocked) && !state.bypass) {
      if (state.view === 'array') state.view = 'query';
      if (state.view === 'autoselect') state.view = 'query from autoselect';
    }
    if (state.view !== 'array') return;
    if (code === CODE.resume) algorithms.resume();
    if (!unlocked && !state.bypass) return;
    if (code === CODE.loadBuffer && this.settings.writeBufferBytes > 0 && this.settings.commandSet !== 'sst') {
      state.buffer = { ...initialState().buffer, sector: algorithms.sectorAt(offset) };
      state.expecting = 'count';
    }
    if (address !== this.unlock.first && !state.bypass) return;
    if (code === CODE.program) state.expecting = 'data';
    else if (code === CODE.erase) state.expecting = 'erase';
    else if (code === CODE.leaveBypass && state.bypass) state.expecting = 'bypass exit';
    else if (code === CODE.autoselect) state.view = 'autoselect';
    else if (code === CODE.bypass && this.settings.commandSet === 'amd') state.bypass = true;
  }

  private erase(offset: number, address: number, code: number): void {
    const { algorithms } = this;
    if (!algorithms.idle) return;
    if (this.settings.commandSet !== 'amd') this.eraseAsSst(offset, code);
    else if (code === CODE.sector) algorithms.eraseSector(offset);
    if (code === CODE.chip && (address === this.unlock.first || this.state.bypass)) algorithms.eraseChip();
  }

  /** 30H erases a sector and 50H a block; from revision B on it is the other way round. */
  private eraseAsSst(offset: number, code: number): void {
    const { algorithms, settings } = this;
    if (code !== CODE.sector && code !== CODE.sstOtherErase) return;
    const isBlock = (code === CODE.sector) === (settings.commandSet === 'sst-b');
    const count = isBlock ? SST_BLOCK_KB / settings.sectorKB : 1;
    const first = count * Math.floor(algorithms.sectorAt(offset) / count);
    algorithms.eraseAtOnce(Array.from({ length: count }, (_, index) => first + index));
  }

  private opensQuery(address: number, unlocked: boolean): boolean {
    const { commandSet, query = commandSet === 'amd' ? 'at-55' : 'after-unlock' } = this.settings;
    if (query === 'none') return false;
    return query === 'after-unlock' ? unlocked && address === this.unlock.first : address === QUERY_ADDRESS[query];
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
