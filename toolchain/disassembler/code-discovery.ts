import { canReachNext, fixedTargetOf, flowOf, type Instruction } from '../../chip/isa/instruction';
import { ADDRESS_MASK, ADDRESS_SPACE, VECTOR_TABLE } from '../../chip/memory-map';
import { vectorTableOf, type Dump } from '../images/dump';
import type { Hint } from '../images/formats/debug-info';
import type { Program } from '../object/program';
import { byteAt, endOf, segmentAt } from '../object/segments';
import { Constants, type Switch } from './constants';
import { Reach, type Path, type Spot } from './reach';

/** What a byte is part of. `inside` is any byte of an instruction or a pointer but the first. */
export const USE = { unknown: 0, instruction: 1, pointer: 2, inside: 3, data: 4 } as const;
export const POINTER_SIZE = 4;
export const SHORTEST_FILL = 16;
export const SHORTEST_TEXT = 12;
const MAX_TABLE_LENGTH = 64;
const MAX_POINTER_TAG = 15;
/** In a larger image, what nothing reaches is mostly packed data, which would read as endless nonsense. */
const MAX_SWEPT_BYTES = 0x10000;
/** Enough to be sure: random bytes soon hold an undefined opcode. */
const TRIAL_INSTRUCTIONS = 64;
const MIN_TRIAL_INSTRUCTIONS = 3;
/** Programs hardly use these, but data is full of their one-byte opcodes. */
const RARE = new Set<string>(['swi', 'halt', 'nop', 'ldf', 'incf', 'decf', 'ldx', 'retd', 'zcf', 'ccf']);
const MAX_RARE_SHARE = 1 / 8;

export const isPrintable = (byte: number) => byte >= 0x20 && byte < 0x7f;

export interface DiscoveryOptions {
  readonly dump?: Dump;
  readonly hints?: readonly Hint[];
  /** Also tries whatever follows a routine as a routine. */
  readonly guessCode?: boolean;
}

export type Role = 'sub' | 'loc' | 'data';

/**
 * Tells code from data by following the flow from every known start, and then from pointers to what reads as code.
 * All is kept by place in the image. A wrong guess costs readability, never bytes.
 */
export class CodeDiscovery {
  readonly reach: Reach;
  /** The places that instructions and pointers name, and how. */
  readonly references = new Map<number, Role>();
  /** For each handler, the offsets of the vectors that point to it. */
  readonly vectors = new Map<number, number[]>();
  /** Routines that only a pointer or their look speaks for. */
  readonly guessed = new Set<number>();
  private readonly uses: Uint8Array;
  /** For instructions that do not run where they are stored. */
  private readonly addresses = new Map<number, number>();
  /** For jumps and calls whose target is not stored at its address. */
  private readonly targets = new Map<number, number>();
  /** Places that code takes the address of. */
  private readonly pointedTo: number[] = [];

  constructor(
    private readonly program: Program,
    { dump, hints = [], guessCode = false }: DiscoveryOptions = {},
  ) {
    const { segments, lines, symbols, entry } = program;
    this.reach = new Reach(program, dump);
    this.uses = new Uint8Array(segments.length ? endOf(segments.at(-1)!) : 0);
    const spotOf = ({ address, storedAt = address }: { address: number; storedAt?: number }) => ({
      address,
      place: storedAt,
    });
    for (const record of [...lines, ...hints]) {
      const spot = spotOf(record);
      if (record.kind === 'data') this.uses.fill(USE.data, spot.place, spot.place + (record.length ?? 1));
      else if (record.kind === 'code') this.reach.addCopy(spot);
    }
    const handlers = this.readVectors(vectorTableOf(dump));
    const start = entry ?? handlers[0] ?? (dump ? undefined : segments[0]?.address);
    // What ran is certain, so it comes before what the flow only suggests.
    const known = [...hints, ...lines].filter(({ kind }) => kind === 'code').map(spotOf);
    for (const spot of known) this.follow(spot);
    for (const address of start === undefined ? handlers : [start, ...handlers]) this.follow(spotOf({ address }));
    for (const { kind, value, storedAt } of symbols) {
      const spot = spotOf({ address: value, storedAt });
      if (kind === 'code' && (!dump || this.readsAsCode(spot, 1))) this.follow(spot);
    }
    if (!dump && segments.reduce((sum, { bytes }) => sum + bytes.length, 0) <= MAX_SWEPT_BYTES) this.sweep();
    this.followPointers();
    if (guessCode) this.guessRoutines();
  }

  useOf(place: number): number {
    return this.uses[place];
  }

  /** The first place from `start` on that is neither data nor unknown. */
  endOfData(start: number, limit: number): number {
    const { uses } = this;
    let place = start;
    while (place < limit && (uses[place] === USE.unknown || uses[place] === USE.data)) place++;
    return place;
  }

  addressOf(place: number): number {
    return this.addresses.get(place) ?? place;
  }

  instructionAt(place: number): Instruction | undefined {
    return this.reach.instructionAt({ place, address: this.addressOf(place) });
  }

  /** The place that an address means in the instruction or pointer at `from`. */
  placeNamed(address: number, from: number): number | undefined {
    const target = this.targets.get(from);
    return target !== undefined && this.addressOf(target) === address ? target : this.reach.plainPlaceOf(address);
  }

  private claim(place: number, length: number, use: number): boolean {
    for (let i = 0; i < length; i++) if (this.uses[place + i] !== USE.unknown) return false;
    this.uses.fill(USE.inside, place, place + length);
    this.uses[place] = use;
    return true;
  }

  private refer(place: number, role: Role): void {
    if (role === 'sub' || !this.references.has(place)) this.references.set(place, role);
  }

  /** The place that the pointer at a place names. The CPU ignores its top byte, so tables may keep a small number there. */
  private pointerAt(place: number, maxTag = 0): number | undefined {
    const value = this.reach.valueAt(place, POINTER_SIZE);
    return value && value >>> 24 <= maxTag ? this.reach.plainPlaceOf(value & ADDRESS_MASK) : undefined;
  }

  private readVectors(table: number): number[] {
    const size = ADDRESS_SPACE - VECTOR_TABLE;
    this.uses.fill(USE.unknown, table, table + size);
    for (let offset = 0; offset < size; offset += POINTER_SIZE) {
      const handler = this.pointerAt(table + offset);
      if (handler === undefined) {
        this.uses.fill(USE.data, table + offset, table + offset + POINTER_SIZE);
        continue;
      }
      this.claim(table + offset, POINTER_SIZE, USE.pointer);
      this.refer(handler, 'sub');
      this.vectors.set(handler, [...(this.vectors.get(handler) ?? []), offset]);
    }
    return [...this.vectors.keys()];
  }

  private claimInstruction(spot: Spot): Instruction | undefined {
    const { place, address } = spot;
    const instruction = this.uses[place] === USE.unknown ? this.reach.instructionAt(spot) : undefined;
    if (!instruction || !this.claim(place, instruction.length, USE.instruction)) return undefined;
    if (address !== place) this.addresses.set(place, address);
    if (flowOf(instruction) !== 'next') return instruction;
    for (const { kind, mode, value, size } of [instruction.first, instruction.second]) {
      const isAddress = kind === 'memory' && mode === 'absolute';
      const named = isAddress || (kind === 'immediate' && size === 4) ? this.reach.plainPlaceOf(value) : undefined;
      if (named === undefined) continue;
      if (isAddress) this.refer(named, 'data');
      if (!isAddress || instruction.mnemonic.startsWith('lda')) this.pointedTo.push(named);
    }
    return instruction;
  }

  /** Notes a jump or call, and gives the way on from it. */
  private transfer(from: Path, address: number, role: Role): Path | undefined {
    const place = this.reach.placeOfTarget(address, from);
    if (place === undefined) return undefined;
    this.refer(place, role);
    if (place !== address) this.targets.set(from.place, place);
    return { place, address, bank: from.bank };
  }

  private follow(start: Path): void {
    const pending: (Path | undefined)[] = [start];
    while (pending.length > 0) {
      const path = pending.pop();
      if (!path) continue;
      const constants = new Constants(path.bank);
      for (let { place, address } = path; !this.isFill(place);) {
        const instruction = this.claimInstruction({ place, address });
        if (!instruction) break;
        const here = { place, address, bank: constants.bank };
        const target = constants.targetOf(instruction);
        if (target !== undefined) pending.push(this.transfer(here, target, roleOf(instruction)));
        pending.push(...this.casesOf(constants.switchAt(instruction), here));
        if (!canReachNext(instruction)) break;
        constants.pass(instruction);
        place += instruction.length;
        address += instruction.length;
      }
    }
  }

  private casesOf(found: Switch | undefined, from: Path): Path[] {
    const table = found && this.reach.placeOfTarget(found.table, from);
    if (!found || table === undefined) return [];
    const { base } = found;
    const size = base === undefined ? POINTER_SIZE : 2;
    const cases = [];
    for (let entry = table; cases.length < found.cases; entry += size) {
      const value = this.reach.valueAt(entry, size);
      if (value === undefined || this.references.get(entry) === 'loc') break;
      const address = base === undefined ? value : base + ((value << 16) >> 16);
      const place = this.reach.placeOfTarget(address, from);
      const use = base === undefined && place === address ? USE.pointer : USE.data;
      if (place === undefined || !this.claim(entry, size, use)) break;
      if (use === USE.data) this.uses.fill(USE.data, entry, entry + size);
      this.refer(place, 'loc');
      cases.push({ place, address, bank: from.bank });
    }
    return cases;
  }

  /** Whether every way from here decodes, stays in the image and fits the code that is known. */
  private readsAsCode(start: Spot, minInstructions = MIN_TRIAL_INSTRUCTIONS): boolean {
    if (this.runLength(start.place, start.place + SHORTEST_TEXT, isPrintable) === SHORTEST_TEXT) return false;
    const seen = new Set<number>();
    let rare = 0;
    for (const pending = [start]; pending.length > 0 && seen.size < TRIAL_INSTRUCTIONS;) {
      const spot = pending.shift()!;
      if (seen.has(spot.place) || this.uses[spot.place] === USE.instruction) continue;
      const instruction = this.isFill(spot.place) ? undefined : this.reach.instructionAt(spot);
      const length = instruction?.length ?? 0;
      if (!instruction || this.runLength(spot.place, spot.place + length, () => true) < length) return false;
      seen.add(spot.place);
      if (RARE.has(instruction.mnemonic)) rare++;
      const address = fixedTargetOf(instruction);
      const place = address === undefined ? undefined : this.reach.placeOfTarget(address, spot);
      if (place !== undefined) pending.push({ place, address: address! });
      else if (address !== undefined && flowOf(instruction) === 'jump') return false;
      if (canReachNext(instruction)) pending.push({ place: spot.place + length, address: spot.address + length });
    }
    return seen.size >= minInstructions && rare <= MAX_RARE_SHARE * seen.size;
  }

  private guess(place: number, minInstructions?: number): boolean {
    const spot = { place, address: place };
    if (this.uses[place] === USE.instruction) return true;
    if (!this.readsAsCode(spot, minInstructions)) return false;
    this.guessed.add(place);
    this.refer(place, 'sub');
    this.follow(spot);
    return true;
  }

  /** What code takes the address of may be a table of routines, or a routine. */
  private followPointers(): void {
    const tried = new Set<number>();
    for (let place; (place = this.pointedTo.pop()) !== undefined;) {
      if (tried.has(place) || this.uses[place] !== USE.unknown) continue;
      tried.add(place);
      let entry = place;
      for (let target; (target = this.pointerAt(entry, MAX_POINTER_TAG)) !== undefined; entry += POINTER_SIZE) {
        const isFree = this.runLength(entry, entry + POINTER_SIZE, () => true) === POINTER_SIZE;
        const isTagged = this.pointerAt(entry) === undefined;
        if (
          !isFree ||
          !this.guess(target, isTagged ? MIN_TRIAL_INSTRUCTIONS : 1) ||
          !this.claim(entry, POINTER_SIZE, USE.pointer)
        )
          break;
        this.refer(target, 'sub');
      }
      if (entry > place) this.refer(place, 'data');
      else this.guess(place);
    }
  }

  private guessRoutines(): void {
    for (const segment of this.program.segments) {
      for (let place = segment.address + 1; place < endOf(segment); place++) {
        const followsCode = this.uses[place - 1] === USE.instruction || this.uses[place - 1] === USE.inside;
        if (this.uses[place] !== USE.unknown || !followsCode || this.reach.plainPlaceOf(place) === undefined) continue;
        if (this.guess(place, 2)) this.followPointers();
      }
    }
  }

  private runLength(start: number, end: number, belongs: (byte: number) => boolean): number {
    const segment = segmentAt(this.program, start);
    if (!segment) return 0;
    const limit = Math.min(end, endOf(segment));
    let place = start;
    while (place < limit && this.uses[place] === USE.unknown && belongs(segment.bytes[place - segment.address]))
      place++;
    return place - start;
  }

  private fillLength(start: number, end: number): number {
    const first = byteAt(this.program, start);
    return this.runLength(start, end, (byte) => byte === first);
  }

  private isFill(place: number): boolean {
    return this.fillLength(place, place + SHORTEST_FILL) === SHORTEST_FILL;
  }

  /** Code that is reached through a pointer is named as data is, but has no undefined opcode before it ends. */
  private isTable(start: number): boolean {
    if (this.references.get(start) !== 'data') return false;
    for (let place = start; place < start + MAX_TABLE_LENGTH;) {
      const instruction = this.instructionAt(place);
      if (!instruction || !canReachNext(instruction)) return !instruction;
      place += instruction.length;
    }
    return false;
  }

  /** Of the filler, text or table at a place; 0 if there is none. */
  private dataLength(start: number, end: number): number {
    const fill = this.fillLength(start, end);
    if (fill >= SHORTEST_FILL) return fill;
    const text = this.runLength(start, end, isPrintable);
    if (text >= SHORTEST_TEXT) return text + this.runLength(start + text, start + text + 1, (byte) => byte === 0);
    return this.isTable(start) ? this.runLength(start, Math.min(end, start + MAX_TABLE_LENGTH), () => true) : 0;
  }

  /** Reads all that the flow did not reach as code too, unless it is filler, text or a table. */
  private sweep(): void {
    for (const segment of this.program.segments) {
      for (let place = segment.address; place < endOf(segment); place++) {
        if (this.uses[place] !== USE.unknown) continue;
        const spot = { place, address: place };
        const length = this.dataLength(place, endOf(segment));
        const instruction = length === 0 ? this.claimInstruction(spot) : undefined;
        const target = instruction && fixedTargetOf(instruction);
        if (!instruction) this.uses.fill(USE.data, place, place + (length || 1));
        else if (target !== undefined) this.transfer(spot, target, roleOf(instruction));
      }
    }
  }
}

function roleOf(transfer: Instruction): Role {
  return flowOf(transfer) === 'call' ? 'sub' : 'loc';
}
