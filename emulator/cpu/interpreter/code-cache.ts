import type { Guard } from '../../../base/guard';
import { decode } from '../../../chip/isa/decode';
import { MAX_INSTRUCTION_LENGTH, type Instruction, type UndefinedOpcode } from '../../../chip/isa/instruction';
import { ADDRESS_SPACE, RAM_END, SFR_END } from '../../../chip/memory-map';
import type { Bus, CodeObserver } from '../../bus/bus';
import { keyOf } from '../../bus/external-space';
import { WINDOW_SIZE } from '../../bus/page-table';
import { MEMORY_LAYOUT, PAGE_MASK, PAGE_SIZE, TRAP, type LinearMemory } from '../../state/linear-memory';
import { CachedInstruction, type FetchProblem } from './cached-instruction';

/** In `CachedInstruction`s, of which a page's own size is worth `PAGE_WEIGHT`. */
const CAPACITY = 150_000;
const PAGE_WEIGHT = 8;
/** The share of the pages that goes when room is needed. */
const EVICTED_SHARE = 1 / 4;
/** Pages are looked up by the low bits of their number, mixed with the bank. */
const VIEW_SLOTS = 2048;
const ERASED = 0xffffffff;

/** What a faster tier keeps about a page. */
export interface Attachment {
  /** The bytes of the instruction at this offset, or else its breakpoint, have changed. */
  invalidate(slot: number, isRewritten: boolean): void;
  /** The page has left the cache. */
  release(): void;
}

/** The decoded instructions of one page of memory, as seen at one logical address and bus speed. */
export class CodePage {
  /** Of each instruction that any tier has decoded, by its offset. */
  readonly lengths = new Uint8Array(PAGE_SIZE);
  /** Those that the interpreter has run. */
  slots: (CachedInstruction | undefined)[] | undefined = undefined;
  attachment: Attachment | undefined = undefined;
  lastUse = 0;

  constructor(
    readonly address: number,
    /** The linear memory offset. */
    readonly location: number,
    readonly statesPerByte: number,
  ) {}
}

/** Decoded instructions, kept by the memory they came from: a bank switch only changes which of them are in view. */
export class CodeCache implements CodeObserver {
  /** Grows with every change of what the program's addresses lead to, other than a bank switch. */
  mapVersion = 0;
  /** By address, each with its guard if it has one. */
  breakpoints: ReadonlyMap<number, Guard | undefined> = new Map();
  private readonly inView = new Array<CodePage | undefined>(VIEW_SLOTS).fill(undefined);
  private readonly keysInView = new Int32Array(VIEW_SLOTS).fill(-1);
  private hasPagesInView = false;
  private readonly views: Int32Array;
  private readonly byLocation = new Map<number, CodePage[]>();
  private size = 0;
  private uses = 0;
  /** Added to an address, it gives the location of the instruction that is being decoded. */
  private locationOffset = 0;
  private readonly readDirectly = (address: number) => this.linearMemory.bytes[address + this.locationOffset];
  private readonly readThroughBus = (address: number) => this.bus.peek(address, 'fetch');

  constructor(
    private readonly linearMemory: LinearMemory,
    private readonly bus: Bus,
  ) {
    bus.code = this;
    this.views = bus.external.fetchViews;
  }

  get isFull(): boolean {
    return this.size > CAPACITY;
  }

  at(address: number): CachedInstruction {
    const page = this.pageAt(address);
    return page?.slots?.[address & PAGE_MASK] ?? this.prepare(address, page);
  }

  /** Only an instruction that has been decoded before. */
  known(address: number): CachedInstruction | undefined {
    return this.pageAt(address)?.lengths[address & PAGE_MASK] ? this.at(address) : undefined;
  }

  /** Undefined where the address is not in plain memory. */
  pageAt(address: number): CodePage | undefined {
    const key = keyOf(address, this.views);
    const slot = (key + (key >> 16) * 419) & (VIEW_SLOTS - 1);
    if (this.keysInView[slot] === key) return this.inView[slot];
    this.keysInView[slot] = key;
    this.hasPagesInView = true;
    return (this.inView[slot] = this.findPage(address & ~PAGE_MASK));
  }

  /** For a faster tier, whose attachment then hears of changes. Undefined for an instruction that cannot be cached. */
  decodeIn(page: CodePage, address: number): Instruction | undefined {
    const decoded = this.decode(address, page);
    if (decoded.mnemonic === undefined || this.problemOf(decoded) || !this.admit(page, address, decoded.length))
      return undefined;
    return decoded;
  }

  /** Sees to it that a write to the instruction is noticed. False if that cannot be done. */
  admit(page: CodePage, address: number, length: number): boolean {
    const slot = address & PAGE_MASK;
    if (slot + length > PAGE_SIZE && !this.continuesIntoNextPage(page)) return false;
    page.lengths[slot] = length;
    for (let at = address; at < RAM_END && at < address + length; at++)
      this.linearMemory.bytes[MEMORY_LAYOUT.traps + at] |= TRAP.code;
    return true;
  }

  setBreakpoints(wanted: ReadonlyMap<number, Guard | undefined>): void {
    const old = this.breakpoints;
    const differs = (address: number) =>
      old.has(address) !== wanted.has(address) || old.get(address) !== wanted.get(address);
    const changed = new Set([...old.keys(), ...wanted.keys()].filter(differs));
    this.breakpoints = wanted;
    if (changed.size === 0) return;
    const changedPages = new Set([...changed].map((address) => address & ~PAGE_MASK));
    for (const pages of this.byLocation.values()) {
      for (const page of pages) {
        if (!changedPages.has(page.address)) continue;
        for (let slot = 0; slot < PAGE_SIZE; slot++) {
          if (page.lengths[slot] === 0 || !changed.has(page.address + slot)) continue;
          const decoded = page.slots?.[slot];
          if (decoded) decoded.breakpoint = this.breakpoints.has(decoded.address);
          page.attachment?.invalidate(slot, false);
        }
      }
    }
  }

  holdsCode(pageLocation: number): boolean {
    return this.byLocation.has(pageLocation);
  }

  contentsChanged(location: number, length: number): void {
    const first = location - MAX_INSTRUCTION_LENGTH + 1;
    const end = location + length;
    for (let pageLocation = first & ~PAGE_MASK; pageLocation < end; pageLocation += PAGE_SIZE) {
      const pages = this.byLocation.get(pageLocation);
      if (!pages) continue;
      for (const page of pages) {
        const { lengths } = page;
        const to = Math.min(end - pageLocation, PAGE_SIZE);
        for (let slot = Math.max(first - pageLocation, 0); slot < to; slot++) {
          if (lengths[slot] > 0 && pageLocation + slot + lengths[slot] > location) this.invalidate(page, slot);
        }
      }
    }
    // A routine that is overwritten with data must not keep those bytes off the fast path.
    for (let at = location; at < Math.min(end, RAM_END); at++)
      this.linearMemory.bytes[MEMORY_LAYOUT.traps + at] &= ~TRAP.code;
  }

  fetchMapChanged(): void {
    this.mapVersion++;
    if (this.hasPagesInView) this.keysInView.fill(-1);
    this.hasPagesInView = false;
    this.bus.noteCodeChange();
  }

  fetchBankSwitched(): void {
    this.bus.noteCodeChange();
  }

  markUsed(page: CodePage): void {
    page.lastUse = ++this.uses;
  }

  /** Only between instructions. The pages that stay must be looked up again, which tells which of them are in use. */
  evictColdPages(): void {
    const pages = [...this.byLocation.values()].flat().sort((a, b) => b.lastUse - a.lastUse);
    const evicted = new Set(pages.splice(Math.floor(pages.length * (1 - EVICTED_SHARE))));
    // An instruction can run over into the next page, where a write is seen only while that page is known.
    const byEnd = new Set([...evicted].map(({ location }) => location));
    for (const page of pages) {
      if (!byEnd.has(page.location + PAGE_SIZE)) continue;
      for (let slot = PAGE_SIZE - MAX_INSTRUCTION_LENGTH; slot < PAGE_SIZE; slot++)
        if (slot + page.lengths[slot] > PAGE_SIZE) this.invalidate(page, slot);
    }
    for (const page of evicted) {
      page.attachment?.release();
      this.size -= PAGE_WEIGHT + (page.slots?.filter(Boolean).length ?? 0);
      const others = this.byLocation.get(page.location)!.filter((other) => other !== page);
      if (others.length > 0) this.byLocation.set(page.location, others);
      else this.byLocation.delete(page.location);
    }
    this.inView.fill(undefined);
    this.bus.external.codePages.clear();
    this.fetchMapChanged();
  }

  private invalidate(page: CodePage, slot: number): void {
    page.attachment?.invalidate(slot, true);
    page.lengths[slot] = 0;
    if (page.slots?.[slot]) {
      page.slots[slot] = undefined;
      this.size--;
    }
    this.bus.noteCodeChange();
  }

  private findPage(address: number): CodePage | undefined {
    const location = this.bus.locate(address, 'fetch');
    if (location < 0) return undefined;
    const statesPerByte = this.statesPerByte(address);
    const pages = this.byLocation.get(location) ?? [];
    let page = pages.find((other) => other.address === address && other.statesPerByte === statesPerByte);
    if (!page) {
      page = new CodePage(address, location, statesPerByte);
      this.byLocation.set(location, [...pages, page]);
      this.size += PAGE_WEIGHT;
      this.bus.external.revokeWritesTo(location);
    }
    this.markUsed(page);
    return page;
  }

  private statesPerByte(address: number): number {
    if (address < RAM_END) return 0;
    const { nextCycle, width } = this.bus.external.routeOf(address, 'fetch');
    return nextCycle / width;
  }

  private decode(address: number, page: CodePage | undefined): Instruction | UndefinedOpcode {
    const isInPage = page && (address & PAGE_MASK) + MAX_INSTRUCTION_LENGTH <= PAGE_SIZE;
    if (isInPage) this.locationOffset = page.location - page.address;
    return decode(isInPage ? this.readDirectly : this.readThroughBus, address, this.bus.facts.timing);
  }

  private prepare(address: number, page: CodePage | undefined): CachedInstruction {
    const instruction = this.decode(address, page);
    const problem = this.problemOf(instruction);
    const decoded = new CachedInstruction(instruction, page?.statesPerByte ?? this.statesPerByte(address), problem);
    decoded.breakpoint = this.breakpoints.has(address);
    if (!page || problem || !this.admit(page, address, instruction.length)) return decoded;
    page.slots ??= new Array<CachedInstruction | undefined>(PAGE_SIZE).fill(undefined);
    page.slots[address & PAGE_MASK] = decoded;
    this.size++;
    return decoded;
  }

  /**
   * Asking for the next page also registers it as holding code, so that writes to it are seen. Across the end of a
   * window, the next page can change while this one stays.
   */
  private continuesIntoNextPage({ address, location }: CodePage): boolean {
    const next = address + PAGE_SIZE;
    return next % WINDOW_SIZE !== 0 && this.pageAt(next)?.location === location + PAGE_SIZE;
  }

  private problemOf({ address, mnemonic }: Instruction | UndefinedOpcode): FetchProblem | undefined {
    if (mnemonic === undefined) return 'illegal';
    if (address < SFR_END) return 'sfr';
    if (mnemonic !== 'swi' || address < RAM_END) return undefined;
    if (!this.bus.isMapped(address, 'fetch')) return 'unmapped';
    const size = Math.min(4, ADDRESS_SPACE - address);
    return this.bus.peekValue(address, size, 'fetch') === ERASED >>> (32 - 8 * size) ? 'erased' : undefined;
  }
}
