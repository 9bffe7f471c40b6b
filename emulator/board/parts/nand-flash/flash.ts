import { hexH } from '../../../../base/hex';
import { pinOf } from '../../../../chip/pins';
import type { Chip } from '../../../core/chip';
import type { NandDevice } from '../../../peripherals/nand/controller';
import type { Pin } from '../../../pins/pin';
import type { Alarm } from '../../../time/alarm';
import type { PartContext } from '../../common/part';
import type { SparseStorage } from '../../storage/sparse-storage';
import { SMALL_PAGE, type NandSettings } from './settings';

const ERASED = 0xff;
const STATUS = { notProtected: 0x80, ready: 0x40, arrayReady: 0x20, failed: 0x01 };
const RESET_US = 5;

const BOTH_KINDS = {
  0x00: 'read',
  0x80: 'program',
  0x10: 'start program',
  0x60: 'erase',
  0xd0: 'start erase',
  0x70: 'status',
  0x90: 'id',
  0xff: 'reset',
} as const;
const SMALL_PAGE_COMMANDS = { ...BOTH_KINDS, 0x01: 'read second half', 0x50: 'read spare' } as const;
const LARGE_PAGE_COMMANDS = {
  ...BOTH_KINDS,
  0x30: 'start read',
  0x05: 'move output',
  0xe0: 'resume output',
  0x85: 'move input',
} as const;
type ValueOf<T> = T[keyof T];
type Command = ValueOf<typeof SMALL_PAGE_COMMANDS> | ValueOf<typeof LARGE_PAGE_COMMANDS>;

interface State {
  /** What address cycles and data now belong to. */
  mode: 'read' | 'program' | 'erase' | 'id' | 'move output' | 'move input';
  showsStatus: boolean;
  doing: 'nothing' | 'read' | 'program' | 'erase' | 'reset';
  failed: boolean;
  cycles: number;
  /** Small pages: where the part of the page that the last read command chose begins. */
  area: number;
  column: number;
  row: number;
  buffer: Uint8Array;
}

/** Raw NAND flash. Data passes through its page buffer, and programming only clears bits. */
export class NandFlash implements NandDevice {
  /** With the spare area. */
  readonly pageSize: number;
  readonly pages: number;
  private readonly state: State;
  private readonly name: string;
  private readonly chip: Chip;
  private readonly isSmall: boolean;
  private readonly work: Alarm;
  private readonly readyPin: Pin;

  constructor(
    private readonly settings: NandSettings,
    readonly storage: SparseStorage,
    { name, chip, peripherals }: PartContext,
  ) {
    this.name = name;
    this.chip = chip;
    this.isSmall = settings.pageBytes === SMALL_PAGE;
    this.pageSize = settings.pageBytes + settings.spareBytes;
    this.pages = settings.blocks * settings.pagesPerBlock;
    this.state = chip.registry.keep<State>(`NAND flash ${name}`, {
      mode: 'read',
      showsStatus: false,
      doing: 'nothing',
      failed: false,
      cycles: 0,
      area: 0,
      column: 0,
      row: 0,
      buffer: new Uint8Array(0),
    });
    this.work = chip.clocks.outside.alarm(`${name} ready`, () => this.finish(), { survivesReset: true });
    this.readyPin = peripherals.ports.pin(pinOf('NDR/B'));
    this.readyPin.attach({ drive: () => (this.busy ? 'low' : 'open') });
  }

  get busy(): boolean {
    return this.state.doing !== 'nothing';
  }

  command(byte: number): void {
    const { state, settings } = this;
    const commands: Record<number, Command | undefined> = this.isSmall ? SMALL_PAGE_COMMANDS : LARGE_PAGE_COMMANDS;
    const command = commands[byte];
    if (!command) return this.chip.notice(`the NAND flash "${this.name}" has no command ${hexH(byte)}`);
    if (this.busy && command !== 'status' && command !== 'reset') return;
    state.showsStatus = command === 'status';
    const { mode } = state;
    const isLoading = mode === 'program' || mode === 'move input';
    switch (command) {
      case 'read':
      case 'read second half':
      case 'read spare':
        state.area = command === 'read' ? 0 : command === 'read spare' ? SMALL_PAGE : SMALL_PAGE / 2;
        return this.enter('read');
      case 'program':
        state.buffer = new Uint8Array(this.pageSize).fill(ERASED);
        return this.enter(command);
      case 'erase':
      case 'id':
      case 'move output':
        return this.enter(command);
      case 'resume output':
        return this.enter('read');
      case 'move input':
        return isLoading ? this.enter(command) : undefined;
      case 'start read':
        return mode === 'read' ? this.begin('read', settings.readUs) : undefined;
      case 'start program':
        return isLoading ? this.begin('program', settings.programUs) : undefined;
      case 'start erase':
        return mode === 'erase' ? this.begin('erase', settings.eraseUs) : undefined;
      case 'reset':
        Object.assign(state, { area: 0, failed: false });
        return this.begin('reset', RESET_US);
      case 'status':
    }
  }

  address(byte: number): void {
    const { state, isSmall } = this;
    if (this.busy) return;
    const columnCycles = state.mode === 'erase' ? 0 : isSmall ? 1 : 2;
    const rowCycles = this.pages > 2 ** 16 ? 3 : 2;
    const cycle = state.cycles++;
    const rowCycle = cycle - columnCycles;
    if (rowCycle >= rowCycles) return;
    if (rowCycle >= 0) state.row = (rowCycle === 0 ? 0 : state.row) | (byte << (8 * rowCycle));
    else if (cycle === 1) state.column += (byte << 8) * this.width;
    else state.column = state.mode === 'id' ? 0 : state.area + byte * this.width;
    // Command 01H holds for one operation, 50H until the next read command.
    if (state.area < SMALL_PAGE) state.area = 0;
    if (isSmall && state.mode === 'read' && rowCycle === rowCycles - 1) this.begin('read', this.settings.readUs);
  }

  write(value: number): void {
    const { state } = this;
    if (this.busy || (state.mode !== 'program' && state.mode !== 'move input')) return;
    for (let i = 0; i < this.width && state.column < this.pageSize; i++)
      state.buffer[state.column++] = value >> (8 * i);
  }

  read(): number {
    const { state, settings } = this;
    const undriven = this.width === 1 ? 0xff00 : 0;
    if (state.showsStatus) return undriven | this.status;
    if (state.mode === 'id') return undriven | settings.id[state.column++ % settings.id.length];
    if (this.busy || state.mode !== 'read' || state.column >= state.buffer.length) return 0xffff;
    const value = state.buffer[state.column] | (undriven || state.buffer[state.column + 1] << 8);
    state.column += this.width;
    return value;
  }

  /** As wear or radiation would: in the cells, not in the page buffer. */
  flip(page: number, byte: number, bit: number): void {
    const offset = page * this.pageSize + byte;
    this.storage.write(offset, Uint8Array.of(this.storage.view(offset, 1)[0] ^ (1 << bit)));
  }

  private get width(): number {
    return this.settings.dataBits / 8;
  }

  private get status(): number {
    if (this.busy) return STATUS.notProtected;
    const ready = this.isSmall ? STATUS.ready : STATUS.ready | STATUS.arrayReady;
    return STATUS.notProtected | ready | (this.state.failed ? STATUS.failed : 0);
  }

  private enter(mode: typeof this.state.mode): void {
    this.state.mode = mode;
    this.state.cycles = 0;
  }

  private begin(doing: typeof this.state.doing, microseconds: number): void {
    this.enter('read');
    this.state.doing = doing;
    this.work.after(this.chip.scheduler.ticksIn(microseconds / 1e6));
    this.readyPin.driveChanged();
  }

  private finish(): void {
    const { state, storage, pageSize } = this;
    const { pagesPerBlock } = this.settings;
    // Address bits that the part does not have are ignored.
    const page = state.row % 2 ** Math.ceil(Math.log2(this.pages));
    const exists = page < this.pages;
    const cells = storage.view(page * pageSize, pageSize);
    if (state.doing === 'read') state.buffer = cells;
    if (state.doing === 'program' || state.doing === 'erase') state.failed = !exists;
    if (state.doing === 'program' && exists) {
      const programmed = cells.map((byte, index) => byte & state.buffer[index]);
      storage.write(page * pageSize, programmed);
    }
    if (state.doing === 'erase' && exists) {
      const first = page - (page % pagesPerBlock);
      for (let i = 0; i < pagesPerBlock; i++) storage.write((first + i) * pageSize, cells.fill(ERASED));
    }
    state.doing = 'nothing';
    this.readyPin.driveChanged();
  }
}
