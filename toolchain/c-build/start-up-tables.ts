import { getOrAdd } from '../../base/collections';
import { startOf } from '../../base/diagnostics';
import type { CorrectedChip } from '../../chip/corrections/corrected-chip';
import { RAM_END, RAM_START, VECTOR_TABLE } from '../../chip/memory-map';
import { RESET_VECTOR } from '../../chip/vectors';
import { alignUp } from '../linker/layout';
import type { Linker } from '../linker/linker';
import type { BuildContext, Unit } from '../object/build-context';
import { ByteBuffer } from '../object/byte-buffer';
import { InputSection } from '../object/sections';
import { AssemblySymbol } from '../object/symbol';

export const START = '__start';
export const INIT_DATA = '__init_data';
const INIT_TABLE = '__init_table';
const LAYOUT_SYMBOLS = ['__stack_top', '__heap_start', '__heap_end'] as const;

const DEFAULT_STACK_SIZE = 0x4000;
const VECTOR_SIZE = 4;
const SOFTWARE_INTERRUPTS = [1, 2, 3, 4, 5, 6, 7];

export const isInternalRam = (address: number) => address >= RAM_START && address < RAM_END;

/** The offset in the vector table for each name that a handler may have in C. */
export function handlerVectors({ sources }: CorrectedChip): Map<string, number> {
  const vectors = new Map(SOFTWARE_INTERRUPTS.map((number) => [`SWI${number}_handler`, VECTOR_SIZE * number]));
  for (const { name, vector } of sources) {
    vectors.set(`${name}_handler`, vector);
    if (/^INTTC[0-5]$/.test(name)) vectors.set(`${name.replace('TC', 'DMA')}_handler`, vector);
  }
  return vectors;
}

/** What start-up code copies from `from`, or clears if that is 0. */
interface Initialisation {
  readonly to: number;
  readonly from: number;
  size: number;
}

/** What the linker itself adds to a C program: vectors, the list of what to copy and clear, the heap and the stack. */
export class StartUpTables implements Unit {
  /** Our start-up code gets the reset vector. */
  ownsReset = false;
  /** `_init_data` is linked. */
  initialisesData = false;
  private startsFromFlash = false;
  private readonly table: InputSection;
  private readonly symbols = new Map<string, AssemblySymbol>();

  constructor(
    readonly path: string,
    private readonly build: BuildContext & { readonly linker: Linker; readonly chip: CorrectedChip },
    private readonly findFunction: (name: string) => AssemblySymbol | undefined,
  ) {
    this.table = Object.assign(new InputSection('f_const', path, startOf(path)), { type: 'romdata', hasBytes: true });
  }

  get sections(): InputSection[] {
    return this.initialisesData ? [this.table] : [];
  }

  get allSymbols(): AssemblySymbol[] {
    return [...this.symbols.values()].filter(({ name }) => this.exported(name));
  }

  /** A linker script's own value wins. */
  exported(name: string): AssemblySymbol | undefined {
    return this.build.linker.symbols.has(name) ? undefined : this.symbols.get(name);
  }

  /** The sections that start-up code copies or clears, as of the last link. */
  get initialised(): InputSection[] {
    const { writableAreas } = this.build.linker;
    const isRam = ({ type, base }: InputSection) =>
      type === 'data' || isInternalRam(base) || writableAreas.some(({ start, end }) => base >= start && base < end);
    return this.placed.filter((section) => {
      const { absolute, isLoaded, isOverlay, hasBytes, loadOffset, type, name } = section;
      if (absolute !== undefined || !isLoaded || isOverlay) return false;
      return hasBytes ? loadOffset !== 0 && isRam(section) : type === 'data' && !/noinit/i.test(name);
    });
  }

  /** In a program that starts from flash: variables with first values that a script stores where they run. */
  get uncopied(): InputSection | undefined {
    if (!this.startsFromFlash) return undefined;
    return this.placed.find(
      ({ type, hasBytes, loadOffset, isLoaded, isOverlay, absolute }) =>
        type === 'data' && hasBytes && loadOffset === 0 && isLoaded && !isOverlay && absolute === undefined,
    );
  }

  private get placed(): InputSection[] {
    return this.build.linker.sections.filter(({ size }) => size > 0);
  }

  run(): void {
    if (this.initialisesData) this.writeTable();
    else if (!this.build.linker.script) this.writeZeros();
    this.defineLayout();
    this.writeVectors();
  }

  private define(name: string, value: number): void {
    const { build, symbols } = this;
    if (!symbols.has(name)) build.requestPass();
    build.assign(
      getOrAdd(symbols, name, () => new AssemblySymbol(name, 'constant')),
      value,
    );
  }

  private writeTable(): void {
    const { table, build } = this;
    const steps: Initialisation[] = [];
    let previous: InputSection | undefined;
    for (const section of this.initialised.sort((a, b) => a.base - b.base)) {
      const { base, size, hasBytes, loadOffset, alignment } = section;
      const last = steps.at(-1);
      const isAlike = previous?.hasBytes === hasBytes && previous.loadOffset === loadOffset;
      if (last && isAlike && alignUp(last.to + last.size, alignment) === base) last.size = base + size - last.to;
      else steps.push({ to: base, from: hasBytes ? base + loadOffset : 0, size });
      previous = section;
    }
    const out = new ByteBuffer();
    for (const value of [...steps.flatMap(({ size, to, from }) => [size, to, from]), 0]) out.put(value, 4);
    table.size = out.length;
    build.output.write(table.base + table.loadOffset, out.bytes, out.length);
    this.define(INIT_TABLE, table.base);
  }

  /** With no code to clear them, variables get their zeros from the image. */
  private writeZeros(): void {
    for (const { base, size, hasBytes } of this.initialised)
      if (!hasBytes) this.build.output.write(base, new Uint8Array(size), size);
  }

  private defineLayout(): void {
    const { linker, chip } = this.build;
    const given = (name: string) => linker.symbols.get(name)?.value as number | undefined;
    const stackTop = given('__stack_top') ?? RAM_END;
    const stackBottom = stackTop - (given('__stack_size') ?? DEFAULT_STACK_SIZE);
    const ends = [
      ...this.placed.map(({ base, size }) => ({ start: base, end: base + size })),
      ...linker.absoluteRanges,
    ].filter(({ start }) => isInternalRam(start) && (start < stackBottom || !isInternalRam(stackTop - 1)));
    const heapStart = given('__heap_start') ?? ends.reduce((most, { end }) => Math.max(most, end), RAM_START);
    const isBelowStack = isInternalRam(stackTop - 1) && heapStart < stackTop;
    const limit = Math.min(isBelowStack ? stackBottom : RAM_END, chip.ramGap?.start ?? RAM_END);
    const values = [stackTop, heapStart, Math.max(limit, heapStart)];
    LAYOUT_SYMBOLS.forEach((name, index) => this.define(name, values[index]));
  }

  private writeVectors(): void {
    const { build } = this;
    const handlers = new Map<number, AssemblySymbol>();
    for (const [name, vector] of handlerVectors(build.chip)) {
      const handler = this.findFunction(name);
      if (handler) handlers.set(vector, handler);
    }
    const start = this.ownsReset ? this.findFunction(START.slice(1)) : undefined;
    if (typeof start?.value === 'number') {
      build.output.entry = start.value;
      // A program for RAM leaves the flash alone.
      this.startsFromFlash = !isInternalRam(start.value);
      if (this.startsFromFlash) handlers.set(RESET_VECTOR, start);
    }
    const out = new ByteBuffer();
    for (const [vector, symbol] of handlers) {
      if (build.linker.isTaken(VECTOR_TABLE + vector) || typeof symbol.value !== 'number') continue;
      symbol.usedInPass = build.pass;
      out.length = 0;
      out.put(symbol.value, VECTOR_SIZE);
      build.output.write(VECTOR_TABLE + vector, out.bytes, VECTOR_SIZE);
    }
  }
}
