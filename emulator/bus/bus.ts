import { ACCESS_STATES } from '../../chip/isa/timing';
import { ADDRESS_MASK, RAM_END, RAM_START, SFR_END } from '../../chip/memory-map';
import { Emitter } from '../emitter';
import type { StateRegistry } from '../state';
import {
  ARENA,
  PAGE_MASK,
  PAGE_SIZE,
  READ_TRAPS,
  TRAP,
  WRITE_TRAPS,
  maskOfSize,
  trapsForSize,
  type Arena,
} from './arena';
import { ExternalSpace } from './external-space';
import { InternalMemory } from './internal-memory';
import { MemoryBlock, type BlockOwner, type InitialContents } from './memory-block';
import { OPEN_BUS, PURPOSES, accessStates, type Purpose, type Route } from './route';
import type { SfrFile } from './sfr-file';
import { UnwrittenRam } from './unwritten-ram';
import { Watches, type BusAccess, type BusMaster } from './watches';

/** Whoever keeps decoded instructions. Locations are arena offsets. */
export interface CodeKeeper {
  holdsCode(pageLocation: number): boolean;
  contentsChanged(location: number, length: number): void;
  fetchMapChanged(): void;
}

/** The address space as the CPU, the DMA engines and the debugger see it. */
export class Bus implements BlockOwner {
  /** States that external accesses have taken beyond internal ones. Whoever made the accesses takes them. */
  waitStates = 0;
  code: CodeKeeper | undefined;
  readonly external: ExternalSpace;
  readonly watches: Watches;
  /** Every SFR write, before it is made, and every read of more than stored bits. Blameless ones may be left out. */
  readonly sfrAccessed = new Emitter<BusAccess>();
  readonly unwritten: UnwrittenRam;
  /** The first read of internal RAM that nothing has written since `unwritten.track`. */
  readonly unwrittenRead = new Emitter<BusAccess>();
  /** Who makes a slow access, before a write and after a read. It is also told of blameless ones, unless leased. */
  readonly used = new Emitter<BusMaster>();
  /** Trapped and external accesses, but for those that translated code makes by itself or knows to be blameless. */
  readonly slowAccess = new Emitter<BusAccess>();

  constructor(
    private readonly arena: Arena,
    private readonly sfrs: SfrFile,
    private readonly registry: StateRegistry,
  ) {
    this.external = new ExternalSpace(arena);
    this.watches = new Watches(arena, () => this.external.forget(['read', 'write']));
    // An access that runs off the end of the RAM must not take the fast path.
    arena.bytes.fill(TRAP.device, ARENA.traps + RAM_END, ARENA.traps + RAM_END + 4);
    registry.add('internal memory', new InternalMemory(arena, this));
    this.unwritten = new UnwrittenRam(arena);
    registry.add('unwritten RAM', this.unwritten);
    registry.restored.on(() => this.remap());
  }

  /** `initial` is the value of every byte before it is written, or a way to fetch a page's contents. */
  createMemory(name: string, size: number, initial: number | InitialContents): MemoryBlock {
    const fill: InitialContents = typeof initial === 'number' ? (page) => page.fill(initial) : initial;
    const block = new MemoryBlock(this.arena, this, size, fill);
    this.registry.add(`memory ${name}`, block);
    return block;
  }

  /** Call after anything that routes depend on has changed. */
  remap(purposes: readonly Purpose[] = PURPOSES): void {
    this.external.forget(purposes);
    if (purposes.includes('fetch')) this.code?.fetchMapChanged();
  }

  /** A long comes back signed. */
  read(address: number, size: number, purpose: Purpose = 'read', master: BusMaster = 'CPU'): number {
    address &= ADDRESS_MASK;
    if (address < RAM_END && !this.isTrapped(address, size, READ_TRAPS)) return this.arena.load(address, size);
    const value = this.readSlowly(address, size, purpose);
    this.announce(address, size, false, value, master);
    return value;
  }

  write(address: number, size: number, value: number, purpose: Purpose = 'write', master: BusMaster = 'CPU'): void {
    address &= ADDRESS_MASK;
    if (address < RAM_END && !this.isTrapped(address, size, WRITE_TRAPS)) return this.arena.store(address, size, value);
    this.announce(address, size, true, value & maskOfSize(size), master);
    this.writeSlowly(address, size, value, purpose);
  }

  /** For the CPU's access to an SFR that is known to be blameless, and not watched. */
  readBlamelessly(address: number, size: number): number {
    const value = this.sfrs.read(address, size);
    this.used.emit('CPU');
    return value;
  }

  writeBlamelessly(address: number, size: number, value: number): void {
    this.used.emit('CPU');
    this.sfrs.write(address, size, value);
  }

  takeWaitStates(): number {
    const states = this.waitStates;
    this.waitStates = 0;
    return states;
  }

  /** A byte, with no side effect. */
  peek(address: number, purpose: Purpose = 'read'): number {
    address &= ADDRESS_MASK;
    if (address < SFR_END) return this.sfrs.peek(address);
    return address < RAM_END ? this.arena.bytes[address] : this.external.peek(address, purpose);
  }

  /** Unsigned, little-endian, with no side effect. */
  peekValue(address: number, size: number, purpose: Purpose = 'read'): number {
    let value = 0;
    for (let i = 0; i < size; i++) value |= this.peek(address + i, purpose) << (8 * i);
    return value >>> 0;
  }

  /** Fills `target`, with no side effect; quick for plain memory. */
  peekInto(target: Uint8Array, address: number, purpose: Purpose = 'read'): Uint8Array {
    for (let done = 0; done < target.length;) {
      const from = (address + done) & ADDRESS_MASK;
      const isRam = from >= RAM_START && from < RAM_END;
      const count = Math.min(target.length - done, isRam ? RAM_END - from : PAGE_SIZE - (from & PAGE_MASK));
      const location = this.locate(from, purpose);
      if (location >= 0) target.set(this.arena.bytes.subarray(location, location + count), done);
      else for (let i = 0; i < count; i++) target[done + i] = this.peek(from + i, purpose);
      done += count;
    }
    return target;
  }

  /**
   * The loader's and the debugger's write: it reaches the memory that a peek sees, flash included, and SFRs react as
   * they do to the CPU. Returns how many bytes were stored before one could not be.
   */
  poke(address: number, bytes: ArrayLike<number>, purpose: Purpose = 'read'): number {
    const all = Uint8Array.from(bytes);
    for (let done = 0; done < all.length;) {
      const to = address + done;
      if (to > ADDRESS_MASK) return done;
      const unit = to < SFR_END ? 4 : to < RAM_END ? 1 : PAGE_SIZE;
      const size = Math.min(all.length - done, unit - (to % unit));
      if (to < RAM_END) {
        let value = 0;
        for (let i = 0; i < size; i++) value |= all[done + i] << (8 * i);
        this.writeSlowly(to, size, value, purpose);
      } else if (!this.external.poke(to, all.subarray(done, done + size), purpose)) return done;
      done += size;
    }
    return all.length;
  }

  isMapped(address: number, purpose: Purpose = 'read'): boolean {
    return address < RAM_END || this.external.routeOf(address, purpose).device !== undefined;
  }

  /** The arena offset of an address, or -1 where it is not plain memory. */
  locate(address: number, purpose: Purpose): number {
    if (address < RAM_END) return address < RAM_START ? -1 : address;
    return this.external.locate(this.external.routeOf(address, purpose), address, false);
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
    this.external.revoke(true);
  }

  private isTrapped(address: number, size: number, traps: number): boolean {
    return (this.arena.view.getInt32(ARENA.traps + address, true) & trapsForSize(traps, size)) !== 0;
  }

  private announce(address: number, size: number, write: boolean, value: number, master: BusMaster): void {
    this.used.emit(master);
    const watched = this.watches.covers(address, size, write);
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

  private readSlowly(address: number, size: number, purpose: Purpose): number {
    const inPage = PAGE_SIZE - (address & PAGE_MASK);
    if (size > inPage) {
      let value = 0;
      this.splitAccess(address, size, purpose, (at, i) => (value |= this.readWithinPage(at, 1, purpose) << (8 * i)));
      return value;
    }
    this.chargeWaits(address, size, purpose);
    return this.readWithinPage(address, size, purpose);
  }

  private writeSlowly(address: number, size: number, value: number, purpose: Purpose): void {
    if (size > PAGE_SIZE - (address & PAGE_MASK)) {
      this.splitAccess(address, size, purpose, (at, i) => this.writeWithinPage(at, 1, value >>> (8 * i), purpose));
      return;
    }
    this.chargeWaits(address, size, purpose);
    this.writeWithinPage(address, size, value, purpose);
  }

  /** An access over a page boundary goes byte by byte, and is timed by the page it starts in. */
  private splitAccess(address: number, size: number, purpose: Purpose, access: (at: number, i: number) => void): void {
    this.chargeWaits(address, size, purpose);
    for (let i = 0; i < size; i++) access((address + i) & ADDRESS_MASK, i);
  }

  private chargeWaits(address: number, size: number, purpose: Purpose): void {
    if (address < RAM_END) return;
    this.waitStates += accessStates(this.external.routeOf(address, purpose), address, size) - ACCESS_STATES;
  }

  private readWithinPage(address: number, size: number, purpose: Purpose): number {
    if (address < SFR_END) return this.sfrs.read(address, size);
    if (address < RAM_END) return this.arena.load(address, size);
    const route = this.external.routeOf(address, purpose);
    const location = this.external.locate(route, address, false);
    if (location >= 0) {
      if (purpose === 'read') this.offerPage(route, address, location, false);
      return this.arena.load(location, size);
    }
    const value = route.device?.read(route.offset + (address & PAGE_MASK), size) ?? OPEN_BUS * 0x01010101;
    return value & maskOfSize(size);
  }

  private writeWithinPage(address: number, size: number, value: number, purpose: Purpose): void {
    if (address < SFR_END) return this.sfrs.write(address, size, value);
    let location = address;
    if (address < RAM_END) {
      this.unwritten.use(address, size);
    } else {
      const route = this.external.routeOf(address, purpose);
      location = this.external.locate(route, address, true);
      const unsigned = (value & maskOfSize(size)) >>> 0;
      if (location < 0) return route.device?.write(route.offset + (address & PAGE_MASK), size, unsigned);
      if (purpose === 'write') this.offerPage(route, address, location, true);
    }
    const before = this.arena.load(location, size);
    this.arena.store(location, size, value);
    if (this.arena.load(location, size) !== before) this.contentsChanged(location, size);
  }

  private offerPage(route: Route, address: number, location: number, write: boolean): void {
    if (route.statesOf || this.external.isGranted(address, write)) return;
    if (this.watches.covers(address & ~PAGE_MASK, PAGE_SIZE, write)) return;
    if (write && this.code?.holdsCode(location & ~PAGE_MASK)) return;
    this.external.grant(route, address, location, write);
  }
}
