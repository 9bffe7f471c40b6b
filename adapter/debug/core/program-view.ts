import { addressH } from '../../../base/hex';
import { fixedTargetOf, flowOf } from '../../../chip/isa/instruction';
import { ADDRESS_SPACE, flashOffsetOf, HIDDEN_FLASH, IMAGE_SPACE, RAM_END } from '../../../chip/memory-map';
import { decodeStored } from '../../../toolchain/debug-info/line-code';
import type { LineIndex } from '../../../toolchain/debug-info/line-index';
import { Overlays, type Overlay } from '../../../toolchain/debug-info/overlays';
import { locationOf, placeOf, placeOfSymbol, type Located, type Place } from '../../../toolchain/debug-info/place';
import { nameWithOffset, type SymbolIndex } from '../../../toolchain/debug-info/symbol-index';
import type { LineRecord, Program, ProgramSymbol } from '../../../toolchain/object/program';
import { segmentAt } from '../../../toolchain/object/segments';
import type { DebugTarget, MemoryOffset, TargetAccess, TargetCall } from './target';

/** A program with its lines and symbols. */
export interface IndexedProgram {
  readonly program: Program;
  readonly symbols: SymbolIndex;
  readonly lines: LineIndex;
}

/** Added to an address that shows nothing of the program, so that it gets a place of its own with no line or symbol. */
const FOREIGN = 0x11000000;
/** Every place is below this. */
export const PLACE_LIMIT = FOREIGN + ADDRESS_SPACE;

const overlaysByIndex = new WeakMap<LineIndex, Overlays>();

/**
 * The program as the CPU's addresses show it now. In the boot flash the MMU tells which part of the image an address
 * leads to. Anywhere else the contents do.
 */
export class ProgramView {
  constructor(
    private readonly target: DebugTarget,
    private readonly owner: { readonly firmware: IndexedProgram },
  ) {}

  get overlays(): Overlays {
    const { program, lines } = this.owner.firmware;
    if (!overlaysByIndex.has(lines)) overlaysByIndex.set(lines, new Overlays(program, lines.records));
    return overlaysByIndex.get(lines)!;
  }

  /** Of the code at an address. `banks` are those of a frame or a task; by default, the MMU's own. */
  placeOf(address: number, banks?: number): Place {
    return this.placeAt(address, 'fetch', banks);
  }

  /** Of the calling instruction. The overlay that it is in may have given way to another since. */
  placeOfCall(call: TargetCall): Place {
    const { from, banks, vector } = call;
    const place = this.placeOf(from, banks);
    if (vector !== undefined || this.isCall(place, call)) return place;
    const rivals = this.overlays.at(from).map(({ loadOffset }) => from + loadOffset);
    const fitting = rivals.filter((other) => this.isCall(other, call));
    return fitting.length === 1 ? fitting[0] : fitting.length > 1 ? FOREIGN + from : place;
  }

  lineAt(address: number): LineRecord | undefined {
    return this.owner.firmware.lines.at(this.placeOf(address));
  }

  routineAt(address: number): ProgramSymbol | undefined {
    return this.owner.firmware.symbols.routineAt(this.placeOf(address));
  }

  labelAt(address: number): ProgramSymbol | undefined {
    const { symbols } = this.owner.firmware;
    return symbols.labelAt(address, (symbol) => this.isInView(symbol)) ?? this.displacedRoutineAt(address);
  }

  dataAt(address: number): ProgramSymbol | undefined {
    return this.owner.firmware.symbols.dataAt(address, (symbol) => this.isInView(symbol));
  }

  /** `draw`, `draw+1AH`, or the bare address. */
  describe(address: number, place = this.placeOf(address)): string {
    const data = this.dataAt(address);
    if (data) return nameWithOffset(data, address - data.value);
    const routine = this.owner.firmware.symbols.routineAt(place);
    return routine ? nameWithOffset(routine, place - placeOfSymbol(routine)) : addressH(address);
  }

  /** Whether a label's address now leads to what it labels. */
  isInView(symbol: ProgramSymbol): boolean {
    const { value, kind } = symbol;
    const place = placeOfSymbol(symbol);
    if (!this.isStored(place) || (place === value && value < RAM_END && !this.isCopiedTo(value))) return true;
    if (value >= ADDRESS_SPACE) return false;
    const shown = this.placeAt(value, kind === 'data' ? 'read' : 'fetch');
    return shown === place;
  }

  isInBootFlash(symbol: ProgramSymbol): boolean {
    const place = placeOfSymbol(symbol);
    return symbol.kind !== 'constant' && place >= RAM_END && this.isStored(place);
  }

  /** Where the boot flash has a label's bytes, if its address shows another bank of that flash or is none of the CPU's. */
  outOfView(symbol: ProgramSymbol): MemoryOffset | undefined {
    const boot = this.target.bootMemory;
    const place = placeOfSymbol(symbol);
    if (!boot || !this.isInBootFlash(symbol)) return undefined;
    const stored = { memory: boot.name, offset: flashOffsetOf(place) % boot.size };
    if (symbol.value >= ADDRESS_SPACE) return stored;
    const shown = this.target.locate(symbol.value, 'read');
    return shown?.memory === boot.name && shown.offset !== stored.offset ? stored : undefined;
  }

  /** Every address at which the CPU may find something: where it is meant to run, and in each window of the MMU. */
  addressesOf(located: Located): number[] {
    const { bootMemory, windows } = this.target;
    const place = placeOf(located);
    const addresses = [located.address, place];
    if (bootMemory && place >= RAM_END && this.isStored(place)) {
      const offset = flashOffsetOf(place) % bootMemory.size;
      addresses.push(...windows.map(({ start, size }) => start + (offset % size)));
    }
    return [...new Set(addresses)].filter((address) => address < ADDRESS_SPACE);
  }

  /** Whether the CPU would run this at an address now. What the image does not hold is known by its address alone. */
  isAt(located: Located, address: number): boolean {
    const place = placeOf(located);
    return this.isStored(place) ? this.placeOf(address) === place : address === located.address;
  }

  private isStored(place: Place): boolean {
    return place < IMAGE_SPACE && segmentAt(this.owner.firmware.program, place) !== undefined;
  }

  private isCopiedTo(address: number): boolean {
    return this.overlays.at(address).some(({ loadOffset }) => loadOffset !== 0);
  }

  /** A routine that is seen at another address than it was assembled for. */
  private displacedRoutineAt(address: number): ProgramSymbol | undefined {
    const place = this.placeOf(address);
    const routine = this.owner.firmware.symbols.routineAt(place);
    return routine && placeOf(locationOf(routine)) === place ? routine : undefined;
  }

  private isCall(place: Place, { from, target, returnAddress }: TargetCall): boolean {
    const instruction = decodeStored(this.owner.firmware.program, { address: from, storedAt: place });
    if (!instruction || flowOf(instruction) !== 'call') return false;
    return from + instruction.length === returnAddress && (fixedTargetOf(instruction) ?? target) === target;
  }

  private placeAt(address: number, access: TargetAccess, banks?: number): Place {
    const { target } = this;
    const { lines, symbols } = this.owner.firmware;
    const located = target.locate(address, access, banks);
    if (!located) return address + (this.isCopiedTo(address) ? (this.presentAt(address)?.loadOffset ?? 0) : 0);
    const stored = located.memory === target.bootMemory?.name ? this.imageAddressOf(located, address) : undefined;
    if (stored !== undefined && lines.at(stored)) return stored;
    const present = this.presentAt(address, located);
    if (present) return address + present.loadOffset;
    if (stored === undefined) return lines.at(address) ? FOREIGN + address : address;
    // Other tools' files may give only the addresses that code runs at.
    const isKnownByAddress = !this.isStored(address) && (lines.at(address) ?? symbols.routineAt(address));
    return isKnownByAddress ? address : stored;
  }

  private presentAt(address: number, located?: MemoryOffset): Overlay | undefined {
    const { target } = this;
    if (!located) return this.overlays.presentAt(address, (at) => target.peek(at, 1, 'fetch'));
    const { memory, offset } = located;
    const { size } = target.memories.find(({ name }) => name === memory)!;
    const peek = (at: number) => target.peekStored({ memory, offset: (offset + at - address) & (size - 1) }, 1);
    return this.overlays.presentAt(address, peek);
  }

  /** A flash of less than 16 MB repeats, so several image addresses lead to one offset. */
  private imageAddressOf({ offset }: MemoryOffset, address: number): Place {
    const { size } = this.target.bootMemory!;
    const isDirect = address % size === offset;
    if (isDirect && this.isStored(address)) return address;
    for (let at = offset; at < ADDRESS_SPACE; at += size) if (at >= RAM_END && this.isStored(at)) return at;
    if (offset < RAM_END && (!isDirect || this.isStored(HIDDEN_FLASH + offset))) return HIDDEN_FLASH + offset;
    return isDirect ? address : offset;
  }
}
