import { decode } from '../../../chip/isa/decode';
import { MAX_INSTRUCTION_LENGTH } from '../../../chip/isa/instruction';
import { ADDRESS_MASK, ADDRESS_SPACE, RAM_END, SFR_END } from '../../../chip/memory-map';
import type { Bus, CodeObserver } from '../../bus/bus';
import { MEMORY_LAYOUT, PAGE_MASK, PAGE_SHIFT, PAGE_SIZE, TRAP, type LinearMemory } from '../../state/linear-memory';
import { CachedInstruction, type FetchProblem } from './cached-instruction';

/** Past this many decoded instructions the cache starts again. */
const CAPACITY = 150_000;
/** An instruction that has been rewritten this often is marked as volatile. */
const UNSTABLE_REWRITES = 3;
/** An address window of the MMU. Across its end, the next page can change while this one stays. */
const WINDOW_MASK = 0x1fffff;
/** Pages are looked up by the low bits of their number. */
const VIEW_SLOTS = 512;
const ERASED = 0xffffffff;

/** The decoded instructions of one page of memory, as seen at one logical address and bus speed. */
export class CodePage {
  readonly slots = new Array<CachedInstruction | undefined>(PAGE_SIZE).fill(undefined);
  rewrites: Uint8Array | undefined = undefined;

  constructor(
    readonly address: number,
    /** The linear memory offset. */
    readonly location: number,
    readonly statesPerByte: number,
  ) {}
}

/** Decoded instructions, kept by the memory they came from: a bank switch only changes which of them are in view. */
export class CodeCache implements CodeObserver {
  /** Grows with every change of what the program's addresses lead to. */
  mapVersion = 0;
  private readonly inView = new Array<CodePage | undefined>(VIEW_SLOTS).fill(undefined);
  private readonly byLocation = new Map<number, CodePage[]>();
  private readonly breakpoints = new Set<number>();
  private size = 0;

  constructor(
    private readonly linearMemory: LinearMemory,
    private readonly bus: Bus,
  ) {
    bus.code = this;
  }

  at(address: number): CachedInstruction {
    const page = this.pageAt(address);
    const decoded = page?.slots[address & PAGE_MASK];
    if (decoded) return decoded;
    if (this.size <= CAPACITY) return this.decodeAt(address, page);
    this.clear();
    return this.at(address);
  }

  /** Only an instruction that has been decoded before. */
  known(address: number): CachedInstruction | undefined {
    return this.pageAt(address)?.slots[address & PAGE_MASK];
  }

  /** Undefined where the address is not in plain memory. */
  pageAt(address: number): CodePage | undefined {
    const slot = (address >> PAGE_SHIFT) & (VIEW_SLOTS - 1);
    const known = this.inView[slot];
    const pageAddress = address & ~PAGE_MASK;
    return known?.address === pageAddress ? known : (this.inView[slot] = this.findPage(pageAddress));
  }

  setBreakpoints(addresses: Iterable<number>): void {
    const wanted = new Set(addresses);
    const changed = [...wanted].filter((address) => !this.breakpoints.has(address));
    changed.push(...[...this.breakpoints].filter((address) => !wanted.has(address)));
    if (changed.length === 0) return;
    for (const address of changed) if (!this.breakpoints.delete(address)) this.breakpoints.add(address);
    const changedPages = new Set(changed.map((address) => address & ~PAGE_MASK));
    for (const page of this.pages().filter(({ address }) => changedPages.has(address))) {
      for (const decoded of page.slots) {
        if (!decoded || decoded.breakpoint === wanted.has(decoded.address)) continue;
        decoded.breakpoint = !decoded.breakpoint;
        decoded.attachment?.invalidate();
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
      for (const page of this.byLocation.get(pageLocation) ?? []) {
        const to = Math.min(end - pageLocation, PAGE_SIZE);
        for (let slot = Math.max(first - pageLocation, 0); slot < to; slot++) {
          const decoded = page.slots[slot];
          if (decoded && pageLocation + slot + lengthOf(decoded) > location) this.evict(page, slot, length);
        }
      }
    }
    // A routine that is overwritten with data must not keep those bytes off the fast path.
    for (let at = location; at < Math.min(end, RAM_END); at++)
      this.linearMemory.bytes[MEMORY_LAYOUT.traps + at] &= ~TRAP.code;
  }

  fetchMapChanged(): void {
    this.mapVersion++;
    this.inView.fill(undefined);
    this.bus.noteCodeChange();
  }

  private clear(): void {
    for (const page of this.pages()) for (const decoded of page.slots) decoded?.attachment?.invalidate();
    this.byLocation.clear();
    this.size = 0;
    this.fetchMapChanged();
  }

  private pages(): CodePage[] {
    return [...this.byLocation.values()].flat();
  }

  private evict(page: CodePage, slot: number, writeLength: number): void {
    page.slots[slot]!.attachment?.invalidate();
    page.slots[slot] = undefined;
    this.size--;
    this.bus.noteCodeChange();
    if (writeLength > 4) return;
    page.rewrites ??= new Uint8Array(PAGE_SIZE);
    page.rewrites[slot] = Math.min(page.rewrites[slot] + 1, UNSTABLE_REWRITES);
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
      this.size += PAGE_SIZE / 16;
      if (address >= RAM_END) this.bus.revokeDirectWrites();
    }
    return page;
  }

  private statesPerByte(address: number): number {
    if (address < RAM_END) return 0;
    const { nextCycle, width } = this.bus.external.routeOf(address, 'fetch');
    return nextCycle / width;
  }

  private decodeAt(address: number, page: CodePage | undefined): CachedInstruction {
    const instruction = decode((at) => this.bus.peek(at, 'fetch'), address, this.bus.facts.timing);
    const { length, mnemonic } = instruction;
    const problem = mnemonic === undefined ? 'illegal' : this.problemAt(address, mnemonic === 'swi');
    const decoded = new CachedInstruction(instruction, Math.ceil(length * this.statesPerByte(address)), problem);
    decoded.breakpoint = this.breakpoints.has(address);
    const slot = address & PAGE_MASK;
    if (!page || problem || (slot + length > PAGE_SIZE && !this.continuesIntoNextPage(page))) {
      decoded.isVolatile = true;
      return decoded;
    }
    if (page.rewrites?.[slot] === UNSTABLE_REWRITES) decoded.isVolatile = true;
    page.slots[slot] = decoded;
    this.size++;
    for (let at = address; at < Math.min(address + length, RAM_END); at++)
      this.linearMemory.bytes[MEMORY_LAYOUT.traps + at] |= TRAP.code;
    return decoded;
  }

  /** Asking for the next page also registers it as holding code, so that writes to it are seen. */
  private continuesIntoNextPage({ address, location }: CodePage): boolean {
    const next = address + PAGE_SIZE;
    return (next & WINDOW_MASK) !== 0 && this.pageAt(next)?.location === location + PAGE_SIZE;
  }

  private problemAt(address: number, isSwi: boolean): FetchProblem | undefined {
    if (address < SFR_END) return 'sfr';
    if (!isSwi || address < RAM_END) return undefined;
    if (!this.bus.isMapped(address, 'fetch')) return 'unmapped';
    const size = Math.min(4, ADDRESS_SPACE - address);
    return this.bus.peekValue(address, size, 'fetch') === ERASED >>> (32 - 8 * size) ? 'erased' : undefined;
  }
}

function lengthOf({ address, next }: CachedInstruction): number {
  return (next - address) & ADDRESS_MASK;
}
