import { ADDRESS_SPACE, IMAGE_SPACE } from '../../../chip/memory-map';
import { SourceError } from '../../errors/source-error';
import { NO_BYTES } from '../../object/byte-buffer';
import { blankRecord } from '../../object/output';
import type { LineRecord } from '../../object/program';
import type { InputSection } from '../../object/sections';
import type { AssemblySymbol } from '../../object/symbol';
import type { OpenStruct } from './definitions';
import type { Module } from './module';

/** The location counter of one pass over a module, and the way from there to the output. */
export class Location {
  /** For each open `phase`, what to add to the counter to get the address where bytes are stored. */
  readonly phases: number[] = [];
  readonly structs: OpenStruct[] = [];
  section: InputSection | undefined;
  /** In AS: where the first `org` was met, and what has been stored or reserved since. */
  endBeforeOrg: number | undefined;
  readonly absoluteRanges: { start: number; end: number }[] = [];
  /** Filled in anew for each line. */
  private readonly current = blankRecord();
  /** Labels that nothing has followed yet, and those that name the data just given. */
  private fresh: AssemblySymbol[] = [];
  private growing: AssemblySymbol[] = [];
  private lastOrg = 0;

  constructor(
    private readonly module: Module,
    public pc: number,
  ) {}

  get storedAt(): number {
    return this.pc + (this.phases.at(-1) ?? this.section?.loadOffset ?? 0);
  }

  moveTo(address: number): void {
    if (address === this.pc) return;
    this.pc = address;
    if (this.fresh.length > 0) this.fresh = [];
    if (this.growing.length > 0) this.growing = [];
  }

  storeAt(address: number): void {
    this.lastOrg = address;
    this.moveTo(this.pc + address - this.storedAt);
  }

  /** Notes how far the current asm900 section has come, and goes on in another. */
  enter(section: InputSection | undefined): void {
    if (this.section) this.section.size = this.pc - this.section.base;
    this.section = section;
    this.moveTo(section ? section.base + section.size : 0);
  }

  label(symbol: AssemblySymbol): void {
    symbol.loadOffset = this.phases.at(-1);
    this.fresh.push(symbol);
  }

  emit(bytes: Uint8Array, length: number, kind: 'code' | 'data', elementSize = 1): void {
    if (length === 0) return;
    if (this.structs.length > 0) throw new SourceError('syntax', "a structure can only reserve space, with '?' or ds");
    const { build, observer } = this.module;
    this.module.needSection();
    if (this.section) this.section.hasBytes = true;
    const address = this.storedAt;
    const record = this.advance(length, kind, elementSize);
    build.budget.spend(length / 16);
    if (!record) return;
    if (this.section?.isLoaded !== false) build.output.write(address, bytes, length, record);
    observer?.emission?.(record, bytes.subarray(0, length));
  }

  reserve(length: number, elementSize = 1): void {
    const struct = this.structs.at(-1);
    if (struct) {
      struct.end = Math.max(struct.end, this.pc + length);
      if (!struct.isUnion) this.pc += length;
      return;
    }
    if (length === 0) return;
    this.module.needSection();
    const record = this.advance(length, 'reserved', elementSize);
    if (!record) return;
    this.module.build.output.record(record);
    this.module.observer?.emission?.(record, NO_BYTES);
  }

  /** Undefined when there is nothing to record. */
  private advance(length: number, kind: LineRecord['kind'], elementSize: number): LineRecord | undefined {
    const { module } = this;
    const address = this.pc;
    const stored = this.storedAt;
    this.classifyLabels(kind === 'code' ? 0 : elementSize, length);
    this.pc += length;
    if (this.endBeforeOrg !== undefined) this.noteAbsolute(stored, length);
    if (Math.max(address, stored) + length > ADDRESS_SPACE || stored < 0) {
      if (!this.fitsUpperFlash(address, stored, length, kind)) return undefined;
    }
    // There is always a second pass.
    if (module.build.pass === 1) return undefined;
    const { current } = this;
    current.file = module.statement.source.path;
    current.line = module.statement.number;
    current.address = address;
    current.length = length;
    current.kind = kind;
    current.expandedFrom = module.expansion?.calls;
    current.storedAt = kind !== 'reserved' && stored !== address ? stored : undefined;
    return current;
  }

  private noteAbsolute(start: number, length: number): void {
    const last = this.absoluteRanges.at(-1);
    if (last?.end === start) last.end += length;
    else this.absoluteRanges.push({ start, end: start + length });
  }

  /** Only an `org` or the linker leads there: what merely runs over the end of the address space is a mistake. */
  private fitsUpperFlash(address: number, stored: number, length: number, kind: LineRecord['kind']): boolean {
    const { section, module } = this;
    const isMeant =
      stored >= 0 && Math.max(this.lastOrg, section ? section.base + section.loadOffset : 0) >= ADDRESS_SPACE;
    const isSeen = address + length <= ADDRESS_SPACE;
    const code = 'address-out-of-range';
    if (!isMeant || (!isSeen && address !== stored)) {
      if (Math.max(address, isMeant ? 0 : stored) <= ADDRESS_SPACE)
        module.problems.error(code, 'this goes past FFFFFFH, the end of the address space');
      else module.problems.once('error', code, 'this lies past FFFFFFH, the end of the address space');
    } else if (stored + length > IMAGE_SPACE) {
      module.problems.once('error', code, 'this lies past the end of the largest flash, of 256 MB');
    } else if (!isSeen && kind === 'code') {
      const advice = section ? "the linker script's addr=" : 'phase';
      module.problems.once(
        'error',
        code,
        `code above FFFFFFH runs in a window of the MMU: give its address there with ${advice}`,
      );
    } else return true;
    return false;
  }

  /** A label before data names it, and the unlabelled lines of the same element size that follow. */
  private classifyLabels(elementSize: number, length: number): void {
    if (this.fresh.length > 0) {
      this.growing = elementSize > 0 ? this.fresh : [];
      this.fresh = [];
      for (const symbol of this.growing) {
        symbol.kind = 'data';
        symbol.elementSize = elementSize;
        symbol.count = 0;
      }
    }
    if (this.growing.length === 0) return;
    if (this.growing[0].elementSize !== elementSize) this.growing = [];
    this.module.build.budget.spend(this.growing.length / 8);
    for (const symbol of this.growing) symbol.count! += length / elementSize;
  }
}
