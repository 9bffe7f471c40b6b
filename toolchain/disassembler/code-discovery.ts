import { decode } from '../../chip/isa/decode';
import { canReachNext, fixedTargetOf, flowOf, type Instruction } from '../../chip/isa/instruction';
import { ADDRESS_SPACE, VECTOR_TABLE } from '../../chip/memory-map';
import type { Program } from '../object/program';
import { byteAt, endOf, segmentAt } from '../object/segments';

/** What a byte is part of. `inside` is any byte of an instruction or a vector but the first. */
export const USE = { unknown: 0, instruction: 1, vector: 2, inside: 3, data: 4 } as const;
export const VECTOR_SIZE = 4;
export const SHORTEST_FILL = 16;
const SHORTEST_TEXT = 12;
const MAX_TABLE_LENGTH = 64;

export const isPrintable = (byte: number) => byte >= 0x20 && byte < 0x7f;

/**
 * Tells code from data. It follows the flow from every known start, then reads what is left as code too, unless it is
 * filler, text or a table. A wrong guess costs readability, never bytes.
 */
export class CodeDiscovery {
  private readonly uses: Uint8Array;
  /** The addresses that instructions and vectors name, and how. */
  readonly references = new Map<number, 'sub' | 'loc' | 'data'>();

  constructor(private readonly program: Program) {
    const { segments, lines, symbols, entry } = program;
    this.uses = new Uint8Array(segments.length ? endOf(segments.at(-1)!) : 0);
    for (const { kind, address, length } of lines) {
      if (kind === 'data') this.uses.fill(USE.data, address, address + length);
    }
    const handlers = this.readVectors();
    const routines = symbols.filter(({ kind }) => kind === 'code').map(({ value }) => value);
    for (const start of [entry ?? handlers[0] ?? segments[0]?.address ?? 0, ...handlers, ...routines])
      this.follow(start);
    for (const segment of segments) {
      for (let address = segment.address; address < endOf(segment);) address += this.sweep(address, endOf(segment));
    }
  }

  useOf(address: number): number {
    return this.uses[address];
  }

  /** Undefined where the bytes are no instruction, or run out. */
  instructionAt(address: number): Instruction | undefined {
    const segment = segmentAt(this.program, address);
    if (!segment) return undefined;
    const decoded = decode((at) => segment.bytes[at - segment.address] ?? 0, address);
    return decoded.mnemonic && address + decoded.length <= endOf(segment) ? decoded : undefined;
  }

  vectorAt(address: number): number | undefined {
    const segment = segmentAt(this.program, address);
    if (!segment || address + VECTOR_SIZE > endOf(segment)) return undefined;
    return new DataView(segment.bytes.buffer, segment.bytes.byteOffset).getUint32(address - segment.address, true);
  }

  private claim(address: number, length: number, use: number): boolean {
    for (let i = 0; i < length; i++) if (this.uses[address + i] !== USE.unknown) return false;
    this.uses.fill(USE.inside, address, address + length);
    this.uses[address] = use;
    return true;
  }

  private readVectors(): number[] {
    const handlers = [];
    this.uses.fill(USE.unknown, VECTOR_TABLE);
    for (let address = VECTOR_TABLE; address < ADDRESS_SPACE; address += VECTOR_SIZE) {
      const handler = this.vectorAt(address);
      if (!handler || !segmentAt(this.program, handler)) continue;
      this.claim(address, VECTOR_SIZE, USE.vector);
      this.references.set(handler, 'sub');
      handlers.push(handler);
    }
    return handlers;
  }

  private claimInstruction(address: number): Instruction | undefined {
    const instruction = this.uses[address] === USE.unknown ? this.instructionAt(address) : undefined;
    if (!instruction || !this.claim(address, instruction.length, USE.instruction)) return undefined;
    const flow = flowOf(instruction);
    const role = flow === 'call' ? 'sub' : flow === 'jump' ? 'loc' : 'data';
    for (const { kind, mode, value } of [instruction.first, instruction.second]) {
      const isAddress = kind === 'target' || (kind === 'memory' && mode === 'absolute');
      if (isAddress && segmentAt(this.program, value) && (role === 'sub' || !this.references.has(value))) {
        this.references.set(value, role);
      }
    }
    return instruction;
  }

  private follow(start: number): void {
    const pending = [start];
    for (let address; (address = pending.pop()) !== undefined;) {
      if (this.fillLength(address, this.uses.length, SHORTEST_FILL) === SHORTEST_FILL) continue;
      const instruction = this.claimInstruction(address);
      if (!instruction) continue;
      const target = fixedTargetOf(instruction);
      if (target !== undefined) pending.push(target);
      if (canReachNext(instruction)) pending.push(address + instruction.length);
    }
  }

  private runLength(start: number, end: number, belongs: (byte: number) => boolean): number {
    let address = start;
    while (address < end && this.uses[address] === USE.unknown && belongs(byteAt(this.program, address) ?? -1))
      address++;
    return address - start;
  }

  private fillLength(start: number, end: number, most = Infinity): number {
    const first = byteAt(this.program, start);
    return this.runLength(start, Math.min(end, start + most), (byte) => byte === first);
  }

  /** Code that is reached through a pointer is named as data is, but has no undefined opcode before it ends. */
  private isTable(start: number): boolean {
    if (this.references.get(start) !== 'data') return false;
    for (let address = start; address < start + MAX_TABLE_LENGTH;) {
      const instruction = this.instructionAt(address);
      if (!instruction || !canReachNext(instruction)) return !instruction;
      address += instruction.length;
    }
    return false;
  }

  /** Of the filler, text or table at an address; 0 if there is none. */
  private dataLength(start: number, end: number): number {
    const fill = this.fillLength(start, end);
    if (fill >= SHORTEST_FILL) return fill;
    const text = this.runLength(start, end, isPrintable);
    if (text >= SHORTEST_TEXT) return text + this.runLength(start + text, start + text + 1, (byte) => byte === 0);
    return this.isTable(start) ? this.runLength(start, Math.min(end, start + MAX_TABLE_LENGTH), () => true) : 0;
  }

  /** Settles what starts at an address that the flow did not reach, and gives its length. */
  private sweep(address: number, end: number): number {
    if (this.uses[address] !== USE.unknown) return 1;
    const length = this.dataLength(address, end);
    const instruction = length === 0 && address < VECTOR_TABLE ? this.claimInstruction(address) : undefined;
    if (instruction) return instruction.length;
    this.uses.fill(USE.data, address, address + (length || 1));
    return length || 1;
  }
}
