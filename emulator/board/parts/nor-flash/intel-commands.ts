import type { StateRegistry } from '../../../state/registry';
import type { Algorithms, ProgramData } from './algorithms';
import type { CommandSet, WriteCycle } from './command-set';
import { sectorsOf } from './geometry';
import { Identity } from './identity';
import type { NorFlashSettings } from './settings';

const CODE = {
  readArray: 0xff,
  readId: 0x90,
  query: 0x98,
  readStatus: 0x70,
  clearStatus: 0x50,
  program: 0x40,
  alternateProgram: 0x10,
  loadBuffer: 0xe8,
  erase: 0x20,
  confirm: 0xd0,
  suspend: 0xb0,
  lockSetup: 0x60,
  lock: 0x01,
  lockDown: 0x2f,
};
const SR = { ready: 0x80, eraseSuspended: 0x40, eraseError: 0x20, programError: 0x10, programSuspended: 4, locked: 2 };
const SEQUENCE_ERROR = SR.eraseError | SR.programError;
/** Word 02H of a block in ID mode. */
const LOCK = { locked: 1, lockedDown: 2 };

interface State {
  view: 'array' | 'id' | 'query' | 'status';
  expecting: 'command' | 'data' | 'erase' | 'lock' | 'count' | 'buffer';
  /** The error bits, which last until they are cleared. */
  errors: number;
  buffer: { block: number; cyclesLeft: number; data: ProgramData };
  locks: number[];
}

/** Intel's command set, with a status register and a lock for each block. WP# is taken to be low. */
export class IntelCommands implements CommandSet {
  private readonly state: State;
  private readonly identity: Identity;

  constructor(
    name: string,
    private readonly settings: NorFlashSettings,
    private readonly algorithms: Algorithms,
    registry: StateRegistry,
  ) {
    this.identity = new Identity(settings);
    const locks = sectorsOf(settings).map((_, block) => (settings.lockedSectors.includes(block) ? LOCK.locked : 0));
    const buffer = { block: 0, cyclesLeft: 0, data: new Map<number, number>() };
    this.state = registry.keep<State>(`${name} commands`, {
      view: 'array',
      expecting: 'command',
      errors: 0,
      buffer,
      locks,
    });
  }

  get showsArray(): boolean {
    return this.state.view === 'array';
  }

  wordAt(offset: number): number {
    const { state, algorithms, identity } = this;
    if (state.view === 'query') return identity.queryWordAt(offset);
    if (state.view === 'id') return identity.idWordAt(offset, state.locks[algorithms.sectorAt(offset)]);
    if (algorithms.busy) return 0;
    const suspended = { program: SR.programSuspended, erase: SR.eraseSuspended, nothing: 0 }[algorithms.underWay];
    return SR.ready | suspended | state.errors;
  }

  reset(): void {
    const { state, settings } = this;
    Object.assign(state, { view: 'array', expecting: 'command', errors: 0 });
    if (settings.locks === 'volatile') state.locks.fill(LOCK.locked);
    this.algorithms.abandon();
  }

  write(cycle: WriteCycle): void {
    const { state, algorithms, settings } = this;
    const { expecting } = state;
    const block = algorithms.sectorAt(cycle.offset);
    state.expecting = 'command';
    if (algorithms.busy) return cycle.value === CODE.suspend ? algorithms.suspend() : undefined;
    switch (expecting) {
      case 'command':
        return this.command(cycle.value, block);
      case 'data':
        return this.program(block, cycle.bytes, settings.programUs);
      case 'erase':
        if (cycle.value !== CODE.confirm || !algorithms.idle) state.errors |= SEQUENCE_ERROR;
        else if (state.locks[block] & LOCK.locked) state.errors |= SR.eraseError | SR.locked;
        else algorithms.eraseAtOnce([block]);
        return;
      case 'lock':
        return this.changeLock(cycle.value, block);
      case 'count':
        state.buffer.cyclesLeft = cycle.value + 1;
        if ((state.buffer.cyclesLeft * settings.dataBits) / 8 > settings.writeBufferBytes)
          state.errors |= SEQUENCE_ERROR;
        else state.expecting = 'buffer';
        return;
      case 'buffer':
        return this.fillBuffer(cycle, block);
    }
  }

  private command(code: number, block: number): void {
    const { state, settings } = this;
    const expect = (next: State['expecting']) => Object.assign(state, { view: 'status', expecting: next });
    if (code === CODE.readArray) state.view = 'array';
    else if (code === CODE.readId) state.view = 'id';
    else if (code === CODE.query && settings.query !== 'none') state.view = 'query';
    else if (code === CODE.readStatus) state.view = 'status';
    else if (code === CODE.clearStatus) state.errors = 0;
    else if (code === CODE.program || code === CODE.alternateProgram) expect('data');
    else if (code === CODE.erase) expect('erase');
    else if (code === CODE.lockSetup) expect('lock');
    else if (code === CODE.confirm && !this.algorithms.idle) {
      state.view = 'status';
      this.algorithms.resume();
    } else if (code === CODE.loadBuffer && settings.writeBufferBytes > 0) {
      state.buffer = { block, cyclesLeft: 0, data: new Map() };
      expect('count');
    }
  }

  private program(block: number, data: ProgramData, microseconds: number): void {
    if (this.state.locks[block] & LOCK.locked) this.state.errors |= SR.programError | SR.locked;
    else this.algorithms.program(data, 0, microseconds);
  }

  private fillBuffer({ value, bytes }: WriteCycle, block: number): void {
    const { state, settings } = this;
    const { buffer } = state;
    if (block !== buffer.block || (buffer.cyclesLeft === 0 && value !== CODE.confirm)) {
      state.errors |= SEQUENCE_ERROR;
    } else if (buffer.cyclesLeft === 0) {
      this.program(block, buffer.data, settings.bufferProgramUs);
    } else {
      for (const [at, byte] of bytes) buffer.data.set(at, byte);
      buffer.cyclesLeft--;
      state.expecting = 'buffer';
    }
  }

  /** Persistent lock bits are set one at a time, and can only be cleared all together. */
  private changeLock(code: number, block: number): void {
    const { state } = this;
    const isVolatile = this.settings.locks === 'volatile';
    if (code === CODE.lock) state.locks[block] |= LOCK.locked;
    else if (code === CODE.lockDown && isVolatile) state.locks[block] = LOCK.locked | LOCK.lockedDown;
    else if (code !== CODE.confirm) state.errors |= SEQUENCE_ERROR;
    else if (!isVolatile) state.locks.fill(0);
    else if (!(state.locks[block] & LOCK.lockedDown)) state.locks[block] = 0;
  }
}
