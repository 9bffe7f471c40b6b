import { Emitter } from '../../base/emitter';
import type { CorrectedChip } from '../../chip/corrections/corrected-chip';
import { ACCESS_STATES } from '../../chip/isa/timing';
import { ADDRESS_MASK, RAM_END, RAM_START, SFR_END } from '../../chip/memory-map';
import {
  maskOfSize,
  MEMORY_LAYOUT,
  PAGE_MASK,
  PAGE_SIZE,
  READ_TRAPS,
  TRAP,
  trapsForSize,
  WRITE_TRAPS,
  type LinearMemory,
} from '../state/linear-memory';
import type { StateRegistry } from '../state/registry';
import type { Scheduler } from '../time/scheduler';
import { ExternalSpace } from './external-space';
import { InternalMemory } from './internal-memory';
import { MemoryBlock, type BlockOwner, type InitialContents } from './memory-block';
import { accessStates, OPEN_BUS, type AccessType, type Route } from './route';
import type { SfrFile } from './sfr/register-file';
import { UnwrittenRam } from './unwritten-ram';
import { Watches, type BusAccess, type BusMaster } from './watches';

/** The cache of decoded instructions, which must hear of changes. Locations are linear memory offsets. */
export interface CodeObserver {
  holdsCode(pageLocation: number): boolean;
  contentsChanged(location: number, length: number): void;
  fetchMapChanged(): void;
  fetchBankSwitched(): void;
}

/**
 * The address space as the CPU, the DMA engines and the debugger see it.
 * When compiled code makes an access, listeners find the time, PC, XSP and IFF up to date, but no other register.
 */
export class Bus implements BlockOwner {
  /** States that external accesses have taken beyond internal ones. Whoever made the accesses takes them. */
  waitStates = 0;
  code: CodeObserver | undefined;
  readonly external: ExternalSpace;
  readonly watches: Watches;
  /** Every SFR write, before it is made, and every read of more than stored bits. Statically checked ones may be left out. */
  readonly sfrAccessed = new Emitter<BusAccess>();
  readonly unwritten: UnwrittenRam;
  /** The first read of internal RAM that nothing has written since `unwritten.track`. */
  readonly unwrittenRead = new Emitter<BusAccess>();
  /** The last slow access by the machine itself, and not the debugger. It includes unchecked SFR accesses. */
  readonly lastAccess: { states: number; master: BusMaster } = { states: -1, master: 'CPU' };
  /** Trapped and external accesses, but for those that compiled code makes by itself or has checked statically. */
  readonly slowAccess = new Emitter<BusAccess>();
  /** An access to an external address where no part answers. */
  readonly unanswered = new Emitter<{ address: number; accessType: AccessType }>();
  /** Fires between two instructions, after the fetch map has changed or code that has run was overwritten. */
  readonly codeChanged = new Emitter();
  private isCodeChangePending = false;
  /** An access to where a chip with less RAM has none. */
  readonly missingRamUsed = new Emitter();

  constructor(
    private readonly linearMemory: LinearMemory,
    private readonly sfrs: SfrFile,
    private readonly registry: StateRegistry,
    private readonly scheduler: Scheduler,
    readonly facts: CorrectedChip,
  ) {
    const { ramGap } = facts;
    if (ramGap)
      linearMemory.bytes.fill(TRAP.device, MEMORY_LAYOUT.traps + ramGap.start, MEMORY_LAYOUT.traps + ramGap.end);
    this.external = new ExternalSpace(linearMemory);
    this.watches = new Watches(linearMemory);
    // An access that runs off the end of the RAM must not take the fast path.
    linearMemory.bytes.fill(TRAP.device, MEMORY_LAYOUT.traps + RAM_END, MEMORY_LAYOUT.traps + RAM_END + 4);
    registry.add('internal memory', new InternalMemory(linearMemory, this));
    this.unwritten = new UnwrittenRam(linearMemory);
    registry.add('unwritten RAM', this.unwritten);
    registry.restored.on(() => {
      this.lastAccess.states = -1;
      this.remap();
    });
  }

  /** `initial` is the value of every byte before it is written, or a way to fetch a page's contents. */
  createMemory(name: string, size: number, initial: number | InitialContents): MemoryBlock {
    const fill: InitialContents = typeof initial === 'number' ? (page) => page.fill(initial) : initial;
    const block = new MemoryBlock(this.linearMemory, this, size, fill);
    this.registry.add(`memory ${name}`, block);
    return block;
  }

  /** Call after anything that routes depend on has changed. */
  remap(): void {
    this.external.forget();
    this.code?.fetchMapChanged();
  }

  /** Call after the decoder's `viewAt` has changed for these addresses. What is known of each bank is kept. */
  switchBank(accessTypes: readonly AccessType[], start: number, size: number): void {
    for (const accessType of accessTypes) {
      this.external.updateViews(accessType, start, size);
      if (accessType === 'fetch') this.code?.fetchBankSwitched();
    }
  }

  /** For the code cache. While anything listens, no further instruction runs before `announceCodeChange`. */
  noteCodeChange(): void {
    if (!this.codeChanged.hasListeners) return;
    this.isCodeChangePending = true;
    this.scheduler.endTimeSlice();
  }

  announceCodeChange(): void {
    if (!this.isCodeChangePending) return;
    this.isCodeChangePending = false;
    this.codeChanged.emit();
  }

  /** A long comes back signed. */
  read(address: number, size: number, accessType: AccessType = 'read', master: BusMaster = 'CPU'): number {
    address &= ADDRESS_MASK;
    if (address < RAM_END && !this.isTrapped(address, size, READ_TRAPS)) return this.linearMemory.load(address, size);
    const value = this.readSlowly(address, size, accessType);
    this.announce(address, size, false, value, master);
    return value;
  }

  write(
    address: number,
    size: number,
    value: number,
    accessType: AccessType = 'write',
    master: BusMaster = 'CPU',
  ): void {
    address &= ADDRESS_MASK;
    if (address < RAM_END && !this.isTrapped(address, size, WRITE_TRAPS))
      return this.linearMemory.store(address, size, value);
    this.announce(address, size, true, value & maskOfSize(size), master);
    this.writeSlowly(address, size, value, accessType);
  }

  /** For the CPU's access to an SFR that was checked statically, and is not watched. */
  readUnchecked(address: number, size: number): number {
    const value = this.sfrs.read(address, size);
    this.noteAccess('CPU');
    return value;
  }

  writeUnchecked(address: number, size: number, value: number): void {
    this.noteAccess('CPU');
    this.sfrs.write(address, size, value);
  }

  takeWaitStates(): number {
    const states = this.waitStates;
    this.waitStates = 0;
    return states;
  }

  /** A byte, with no side effect. */
  peek(address: number, accessType: AccessType = 'read'): number {
    address &= ADDRESS_MASK;
    if (address < SFR_END) return this.sfrs.peek(address);
    if (this.isMissingRam(address)) return OPEN_BUS;
    return address < RAM_END ? this.linearMemory.bytes[address] : this.external.peek(address, accessType);
  }

  /** Unsigned, little-endian, with no side effect. */
  peekValue(address: number, size: number, accessType: AccessType = 'read'): number {
    let value = 0;
    for (let i = 0; i < size; i++) value |= this.peek(address + i, accessType) << (8 * i);
    return value >>> 0;
  }

  /** Fills `target`, with no side effect; quick for plain memory. */
  peekInto(target: Uint8Array, address: number, accessType: AccessType = 'read'): Uint8Array {
    for (let done = 0; done < target.length;) {
      const from = (address + done) & ADDRESS_MASK;
      const isRam = from >= RAM_START && from < RAM_END && !this.facts.ramGap;
      const count = Math.min(target.length - done, isRam ? RAM_END - from : PAGE_SIZE - (from & PAGE_MASK));
      const location = this.locate(from, accessType);
      if (location >= 0) target.set(this.linearMemory.bytes.subarray(location, location + count), done);
      else for (let i = 0; i < count; i++) target[done + i] = this.peek(from + i, accessType);
      done += count;
    }
    return target;
  }

  /**
   * The loader's and the debugger's write: it reaches the memory that a peek sees, flash included, and SFRs react as
   * they do to the CPU. Returns how many bytes were stored before one could not be.
   */
  poke(address: number, bytes: ArrayLike<number>, accessType: AccessType = 'read'): number {
    const all = Uint8Array.from(bytes);
    for (let done = 0; done < all.length;) {
      const to = address + done;
      if (to > ADDRESS_MASK || this.isMissingRam(to)) return done;
      const unit = to < SFR_END ? 4 : to < RAM_END ? 1 : PAGE_SIZE;
      const size = Math.min(all.length - done, unit - (to % unit));
      if (to < RAM_END) {
        let value = 0;
        for (let i = 0; i < size; i++) value |= all[done + i] << (8 * i);
        this.writeSlowly(to, size, value, accessType);
      } else if (!this.external.poke(to, all.subarray(done, done + size), accessType)) return done;
      done += size;
    }
    return all.length;
  }

  isMapped(address: number, accessType: AccessType = 'read'): boolean {
    if (this.isMissingRam(address)) return false;
    return address < RAM_END || this.external.routeOf(address, accessType).device !== undefined;
  }

  /** The linear memory offset of an address, or -1 where it is not plain memory. */
  locate(address: number, accessType: AccessType): number {
    if (address < RAM_END) return address < RAM_START || this.isMissingRam(address) ? -1 : address;
    return this.external.locate(this.external.routeOf(address, accessType), address, false);
  }

  /** Whether the CPU has executed any of these bytes of internal RAM since they last changed. */
  wasExecuted(address: number, size: number): boolean {
    return address < RAM_END && this.isTrapped(address, size, TRAP.code);
  }

  contentsChanged(location: number, length: number): void {
    if (location < RAM_END && length <= 4 && !this.isTrapped(location, length, TRAP.code)) return;
    this.code?.contentsChanged(location, length);
  }

  revokeDirectWrites(): void {
    this.external.revokeWrites();
  }

  private isMissingRam(address: number): boolean {
    const { ramGap } = this.facts;
    return ramGap !== undefined && address >= ramGap.start && address < ramGap.end;
  }

  private noteAccess(master: BusMaster): void {
    this.lastAccess.states = this.scheduler.states;
    this.lastAccess.master = master;
  }

  private isTrapped(address: number, size: number, traps: number): boolean {
    return (this.linearMemory.view.getInt32(MEMORY_LAYOUT.traps + address, true) & trapsForSize(traps, size)) !== 0;
  }

  private announce(address: number, size: number, write: boolean, value: number, master: BusMaster): void {
    this.noteAccess(master);
    const watched = this.isTrapped(address, size, write ? TRAP.writeWatch : TRAP.readWatch);
    const sfr = address < SFR_END && this.sfrAccessed.hasListeners;
    const unwritten = !write && address < RAM_END && this.isTrapped(address, size, TRAP.unwritten);
    if (!watched && !sfr && !unwritten && !this.slowAccess.hasListeners) return;
    const access = { address, size, write, value: value >>> 0, master };
    if (watched) this.watches.notify(access);
    this.slowAccess.emit(access);
    if (sfr) this.sfrAccessed.emit(access);
    if (!unwritten) return;
    this.unwrittenRead.emit(access);
    // Told once, so that a loop over such bytes gets back on the fast path.
    this.unwritten.use(address, size);
  }

  private readSlowly(address: number, size: number, accessType: AccessType): number {
    const inPage = PAGE_SIZE - (address & PAGE_MASK);
    if (size > inPage) {
      let value = 0;
      this.splitAccess(
        address,
        size,
        accessType,
        (at, i) => (value |= this.readWithinPage(at, 1, accessType) << (8 * i)),
      );
      return value;
    }
    this.chargeWaits(address, size, accessType);
    return this.readWithinPage(address, size, accessType);
  }

  private writeSlowly(address: number, size: number, value: number, accessType: AccessType): void {
    if (size > PAGE_SIZE - (address & PAGE_MASK)) {
      this.splitAccess(address, size, accessType, (at, i) =>
        this.writeWithinPage(at, 1, value >>> (8 * i), accessType),
      );
      return;
    }
    this.chargeWaits(address, size, accessType);
    this.writeWithinPage(address, size, value, accessType);
  }

  /** An access over a page boundary goes byte by byte, and is timed by the page it starts in. */
  private splitAccess(
    address: number,
    size: number,
    accessType: AccessType,
    access: (at: number, i: number) => void,
  ): void {
    this.chargeWaits(address, size, accessType);
    for (let i = 0; i < size; i++) access((address + i) & ADDRESS_MASK, i);
  }

  private chargeWaits(address: number, size: number, accessType: AccessType): void {
    if (address < RAM_END) return;
    this.waitStates += accessStates(this.external.routeOf(address, accessType), address, size) - ACCESS_STATES;
  }

  private readWithinPage(address: number, size: number, accessType: AccessType): number {
    if (address < SFR_END) return this.sfrs.read(address, size);
    if (this.isMissingRam(address)) {
      this.missingRamUsed.emit();
      return (OPEN_BUS * 0x01010101) & maskOfSize(size);
    }
    if (address < RAM_END) return this.linearMemory.load(address, size);
    const route = this.external.routeOf(address, accessType);
    const location = this.external.locate(route, address, false);
    if (location >= 0) {
      if (accessType === 'read') this.offerPage(route, address, location, false);
      return this.linearMemory.load(location, size);
    }
    if (!route.device) this.unanswered.emit({ address, accessType });
    const value = route.device?.read(route.offset + (address & PAGE_MASK), size) ?? OPEN_BUS * 0x01010101;
    return value & maskOfSize(size);
  }

  private writeWithinPage(address: number, size: number, value: number, accessType: AccessType): void {
    if (address < SFR_END) return this.sfrs.write(address, size, value);
    if (this.isMissingRam(address)) return this.missingRamUsed.emit();
    let location = address;
    if (address < RAM_END) {
      this.unwritten.use(address, size);
    } else {
      const route = this.external.routeOf(address, accessType);
      location = this.external.locate(route, address, true);
      const unsigned = (value & maskOfSize(size)) >>> 0;
      if (!route.device) return this.unanswered.emit({ address, accessType });
      if (location < 0) return route.device.write(route.offset + (address & PAGE_MASK), size, unsigned);
      if (accessType === 'write') this.offerPage(route, address, location, true);
    }
    const before = this.linearMemory.load(location, size);
    this.linearMemory.store(location, size, value);
    if (this.linearMemory.load(location, size) !== before) this.contentsChanged(location, size);
  }

  private offerPage(route: Route, address: number, location: number, write: boolean): void {
    if (route.statesOf || this.external.isGranted(address, write)) return;
    if (write && this.code?.holdsCode(location & ~PAGE_MASK)) return;
    this.external.grant(route, address, location, write);
  }
}
