import { Emitter } from '../../../base/emitter';
import { MAX_INSTRUCTION_LENGTH, type Instruction, type Operand } from '../../../chip/isa/instruction';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { PageTable } from '../../bus/page-table';
import type { Chip } from '../../core/chip';
import { registerOffset } from '../../cpu/cpu';
import { fixedStates } from '../../cpu/interpreter/cached-instruction';
import type { Attachment, CodeCache, CodePage } from '../../cpu/interpreter/code-cache';
import { MEMORY_LAYOUT, PAGE_MASK, PAGE_SIZE } from '../../state/linear-memory';
import { RECORD, RECORDS_IN_PAGE, SPECIAL_ENTRY } from '../codegen/layout';
import type { Shape, Shapes } from './shape';
import { Templates } from './templates';

const PAGE_BYTES = RECORDS_IN_PAGE << RECORD.shift;
const MAX_PAGES = Math.floor((MEMORY_LAYOUT.blocks - MEMORY_LAYOUT.records) / PAGE_BYTES);
/** What a record has room for. */
const MAX_STATES = 0xff;

/** An instruction that starts up to here in a page lies wholly within it. */
const LAST_PLAIN_SLOT = PAGE_SIZE - MAX_INSTRUCTION_LENGTH;

export const NO_RECORD = 0;

/** The records of one page of code in one register bank. A record is named by its linear memory offset. */
export class RecordPage {
  /** Instructions that were run here outside regions, as far as samples tell. */
  heat = 0;
  /** The count of all sampled instructions at the first of those. */
  heatingSince = 0;
  /** How often a region with code from here was thrown away. */
  failures = 0;
  /** Records whose instructions were overwritten since the page was last hot. */
  rewritten: Set<number> | undefined = undefined;

  constructor(
    readonly code: CodePage,
    readonly bank: number,
    readonly start: number,
  ) {}

  recordAt(address: number): number {
    return this.start + ((address & PAGE_MASK) << RECORD.shift);
  }
}

class BankPages implements Attachment {
  readonly byBank: (RecordPage | undefined)[] = [undefined, undefined, undefined, undefined];

  constructor(private readonly records: Records) {}

  invalidate(slot: number, isRewritten: boolean): void {
    for (const page of this.byBank) if (page) this.records.invalidate(page, page.recordAt(slot), isRewritten);
  }

  release(): void {
    for (const page of this.byBank) if (page) this.records.release(page);
  }
}

/** Decoded instructions in the form that handlers run: a small record for each, at a place that its address gives. */
export class Records {
  /** A record is about to be emptied or written anew. */
  readonly changing = new Emitter<number>();
  /** A page is about to go. */
  readonly releasing = new Emitter<RecordPage>();
  /** Compiled code is about to get access to a page, which a change of the memory map had ended. */
  readonly showing = new Emitter<RecordPage>();
  private readonly pages: (RecordPage | undefined)[] = [];
  private readonly freePages: number[] = [];
  private readonly table: PageTable;
  private readonly bytes: Uint8Array;
  private readonly halves: Uint16Array;
  private readonly words: Int32Array;
  private readonly view: DataView;
  private readonly templates: Templates;

  constructor(
    chip: Chip,
    private readonly code: CodeCache,
    private readonly shapes: Shapes,
  ) {
    this.table = chip.bus.external.codePages;
    this.bytes = chip.linearMemory.bytes;
    this.words = chip.linearMemory.words;
    this.view = chip.linearMemory.view;
    this.templates = new Templates(this.bytes);
    this.halves = new Uint16Array(this.bytes.buffer, 0, MEMORY_LAYOUT.blocks >> 1);
  }

  /** The record of an instruction that is about to run. It stays undecoded if the instruction cannot be cached. */
  prepare(address: number, bank: number): number {
    const start = this.table.get(address, bank) || this.show(address, bank);
    if (start === NO_RECORD) return NO_RECORD;
    const record = start + ((address & PAGE_MASK) << RECORD.shift);
    if (this.entryOf(record) === SPECIAL_ENTRY.undecoded) this.decodeBlock(this.pageOf(record), address);
    return record;
  }

  /** Only a record that has been decoded before. */
  known(address: number, bank: number): number {
    const record = (this.code.pageAt(address)?.attachment as BankPages | undefined)?.byBank[bank]?.recordAt(address);
    return record === undefined || this.entryOf(record) === SPECIAL_ENTRY.undecoded ? NO_RECORD : record;
  }

  pageOf(record: number): RecordPage {
    return this.pages[((record - MEMORY_LAYOUT.records) / PAGE_BYTES) | 0]!;
  }

  entryOf(record: number): number {
    return this.halves[(record + RECORD.entry) >> 1];
  }

  setEntry(record: number, entry: number): void {
    this.halves[(record + RECORD.entry) >> 1] = entry;
  }

  isFar(record: number): boolean {
    return this.bytes[record + RECORD.isFar] !== 0;
  }

  /** Makes an instruction reach a device through its pointer without a side exit. */
  expectDevice(record: number, instruction: Instruction, pointer: Operand): void {
    this.changing.emit(record);
    this.write(this.pageOf(record), record, instruction, pointer);
  }

  invalidate(page: RecordPage, record: number, isRewritten: boolean): void {
    if (this.entryOf(record) === SPECIAL_ENTRY.undecoded) return;
    this.changing.emit(record);
    this.setEntry(record, SPECIAL_ENTRY.undecoded);
    if (isRewritten) (page.rewritten ??= new Set()).add(record);
    else page.failures = 0;
  }

  release(page: RecordPage): void {
    this.releasing.emit(page);
    const index = (page.start - MEMORY_LAYOUT.records) / PAGE_BYTES;
    this.pages[index] = undefined;
    this.freePages.push(index);
  }

  private show(address: number, bank: number): number {
    while (this.freePages.length === 0 && this.pages.length === MAX_PAGES) this.code.evictColdPages();
    const code = this.code.pageAt(address);
    if (!code) return NO_RECORD;
    const { byBank } = (code.attachment ??= new BankPages(this)) as BankPages;
    const page = (byBank[bank] ??= this.allocate(code, bank));
    this.code.markUsed(code);
    this.showing.emit(page);
    this.table.set(address, bank, page.start);
    return page.start;
  }

  private allocate(code: CodePage, bank: number): RecordPage {
    const index = this.freePages.pop() ?? this.pages.length;
    const page = (this.pages[index] = new RecordPage(code, bank, MEMORY_LAYOUT.records + index * PAGE_BYTES));
    const { words } = this;
    for (let slot = 0; slot < RECORDS_IN_PAGE; slot++) {
      const record = page.start + (slot << RECORD.shift);
      words[(record + RECORD.entry) >> 2] = slot < PAGE_SIZE ? SPECIAL_ENTRY.undecoded : SPECIAL_ENTRY.nextPage;
      words[(record + RECORD.address) >> 2] = (code.address + slot) & ADDRESS_MASK;
    }
    return page;
  }

  /** Goes on up to the first instruction that may jump or stop, as all those will run. */
  private decodeBlock(page: RecordPage, from: number): void {
    const end = page.code.address + PAGE_SIZE;
    for (let address = from; address < end;) {
      const record = page.recordAt(address);
      if (this.entryOf(record) !== SPECIAL_ENTRY.undecoded) return;
      const shape = this.writeFromTemplate(page, record, address) ?? this.decode(page, record, address);
      if (!shape || shape.endsBlock) return;
      address += shape.example.length;
    }
  }

  /** Undefined for an instruction that is left to the interpreter. */
  private decode(page: RecordPage, record: number, address: number): Shape | undefined {
    const { code, bank } = page;
    const instruction = this.code.decodeIn(code, address);
    const shape = instruction && this.write(page, record, instruction);
    const slot = address & PAGE_MASK;
    if (shape && slot <= LAST_PLAIN_SLOT && !this.hasBreakpoint(address) && !shape.usesDevice)
      this.templates.learn(instruction, shape, code.location + slot, bank);
    return shape;
  }

  /** Undefined where the decoder is needed. */
  private writeFromTemplate({ code, bank }: RecordPage, record: number, address: number): Shape | undefined {
    const { view } = this;
    const slot = address & PAGE_MASK;
    const location = code.location + slot;
    const template = this.templates.find(location, bank);
    if (!template || slot + template.length > PAGE_SIZE || this.hasBreakpoint(address)) return undefined;
    const wide = template.wide.read(view, location, address);
    const shape = template.shapeFor(address, wide);
    const states = fixedStates(template.states, template.length, code.statesPerByte);
    if (!shape || states > MAX_STATES) return undefined;
    this.code.admit(code, address, template.length);
    const narrow = template.narrow.read(view, location, address);
    this.fill(record, shape.entry, states, template.firstRegister, template.secondRegister, narrow, wide);
    return shape;
  }

  private hasBreakpoint(address: number): boolean {
    const { breakpoints } = this.code;
    return breakpoints.size > 0 && breakpoints.has(address);
  }

  /** Undefined for an instruction that is left to the interpreter. */
  private write(
    { code, bank }: RecordPage,
    record: number,
    instruction: Instruction,
    pointer?: Operand,
  ): Shape | undefined {
    const { first, second, address } = instruction;
    const hasBreakpoint = this.hasBreakpoint(address);
    const guard = hasBreakpoint ? this.code.breakpoints.get(address) : undefined;
    const shape = this.shapes.of(instruction, guard, pointer);
    const states = fixedStates(instruction.states, instruction.length, code.statesPerByte);
    const isInterpreted = !shape.emitter || states > MAX_STATES || (hasBreakpoint && !guard);
    const wide = shape.isFirstWide ? first : second;
    this.fill(
      record,
      isInterpreted ? SPECIAL_ENTRY.interpreted : shape.entry,
      states,
      registerOffset(first.register, bank),
      registerOffset(second.register, bank),
      shape.isFirstWide ? second.value : first.value,
      wide.mode === 'indexed' ? registerOffset(wide.index, bank) : wide.value | 0,
    );
    return isInterpreted ? undefined : shape;
  }

  /** Writes three words, in the order of `RECORD`. */
  private fill(
    record: number,
    entry: number,
    states: number,
    firstRegister: number,
    secondRegister: number,
    narrow: number,
    wide: number,
  ): void {
    const { words } = this;
    words[(record + RECORD.entry) >> 2] = entry | ((states & MAX_STATES) << 16);
    words[(record + RECORD.firstRegister) >> 2] = firstRegister | (secondRegister << 8) | (narrow << 16);
    words[(record + RECORD.wide) >> 2] = wide;
  }
}
