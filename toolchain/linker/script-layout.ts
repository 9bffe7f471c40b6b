import { addTo } from '../../base/collections';
import { addressH } from '../../base/hex';
import { ADDRESS_SPACE, IMAGE_SPACE } from '../../chip/memory-map';
import { FatalError } from '../errors/limits';
import { quoted, SourceError, type Span } from '../errors/source-error';
import type { Expression } from '../expressions/expression';
import { integerResult } from '../expressions/operators';
import type { BuildContext } from '../object/build-context';
import { FULL_WIDTH, type Extent, type InputSection, type SectionType } from '../object/sections';
import { PROGRAM_START } from './default-layout';
import { alignmentOf, alignUp, groupedByName, sizeFrom, type Area, type Layout } from './layout';
import type { InputPattern, OutputSection } from './script';
import type { ScriptFile } from './script-file';
import { moduleKey } from './script-name';

interface Memory extends Area {
  readonly attributes: string | undefined;
}

/** A symbol's value, and where the script names it. */
export interface Assigned {
  readonly value: number;
  readonly span: Span;
}

const EVERYWHERE: Memory = { name: 'the address space', start: 0, end: ADDRESS_SPACE, attributes: undefined };
/** Without a memory area or an address to go by, sections keep clear of the SFRs. */
const ABOVE_SFRS: Memory = { ...EVERYWHERE, start: PROGRAM_START };
const NEEDED_ATTRIBUTE: Record<SectionType, string> = { code: 'X', romdata: 'R', data: 'W' };

const SECTION_FUNCTIONS = new Map<string, keyof Extent>([
  ['org', 'storedAt'],
  ['addr', 'start'],
  ['sizeof', 'size'],
]);

function suits({ name, attributes }: Memory, type: SectionType): boolean {
  // tulink's predefined areas, such as code.l, are named after the type that they take.
  const predefined = /^(code|data|romdata)\.[sml]$/i.exec(name)?.[1].toLowerCase();
  return predefined ? predefined === type : (attributes?.includes(NEEDED_ATTRIBUTE[type]) ?? true);
}

/** Carries out a script once. */
export class ScriptLayout {
  private readonly memory: Memory[] = [];
  private readonly byName = new Map<string, InputSection[]>();
  /** With the keys of their modules. */
  private readonly unplaced = new Map<InputSection, string>();
  private readonly values = new Map<string, Assigned>();
  private readonly outputNames = new Set<string>();
  private counter = 0;

  constructor(
    private readonly file: ScriptFile,
    sections: readonly InputSection[],
    private readonly layout: Layout,
    private readonly build: BuildContext,
  ) {
    for (const step of file.script.steps) if ('inputs' in step) this.outputNames.add(step.name.text);
    for (const section of sections) {
      addTo(this.byName, section.name, section);
      this.unplaced.set(section, moduleKey(section.modulePath));
    }
  }

  /** Gives the symbols that the script assigns. */
  run(): ReadonlyMap<string, Assigned> {
    const { script } = this.file;
    for (const { name, attributes, origin, length } of script.memory) {
      this.guarded(() => {
        const start = this.evaluate(origin);
        this.memory.push({ name: name.text, attributes, start, end: start + this.evaluate(length) });
      });
    }
    this.layout.writableAreas.push(...this.memory.filter(({ attributes }) => attributes?.includes('W')));
    for (const step of script.steps) {
      this.guarded(() => {
        if ('inputs' in step) this.placeSection(step);
        else if (step.name.text === '.') this.counter = this.evaluate(step.value);
        else this.values.set(step.name.text, { value: this.evaluate(step.value), span: step.name });
      });
    }
    for (const inputs of groupedByName([...this.unplaced.keys()])) this.placeLeftOver(inputs);
    return this.values;
  }

  private guarded(work: () => void): void {
    this.build.budget.spend(20 + this.memory.length);
    try {
      work();
    } catch (error) {
      if (!(error instanceof SourceError) || error instanceof FatalError) throw error;
      this.build.reporter.error(error.code, error.message, this.file.rangeOf(error.span!));
      this.build.budget.spend(100);
    }
  }

  private take({ file, sections }: InputPattern): InputSection[] {
    const key = moduleKey(file.text);
    const candidates = sections?.flatMap((name) => this.byName.get(name) ?? []) ?? [...this.unplaced.keys()];
    this.build.budget.spend(candidates.length);
    return candidates.filter(
      (section) => (file.text === '*' || this.unplaced.get(section) === key) && this.unplaced.delete(section),
    );
  }

  private placeSection(section: OutputSection): void {
    const { name, attribute } = section;
    const inputs = section.inputs.flatMap((pattern) => this.take(pattern));
    const [givenOrg, givenAddr, align, minSize, padding] = [
      section.org,
      section.addr,
      section.align,
      section.len,
      section.padding,
    ].map((setting) => setting && this.evaluate(setting));
    const named = section.memory && this.memory.find((area) => area.name === section.memory!.text);
    if (section.memory && !named)
      throw new SourceError('link', `there is no memory area ${quoted(section.memory.text)}`, section.memory);

    const alignment = inputs.at(0)?.alignment ?? 1;
    const [org, addr] = [givenOrg, givenAddr].map((address) => address && alignUp(address, alignment));
    const size = Math.max(sizeFrom(0, inputs), minSize ?? 0);
    const start =
      addr ??
      org ??
      this.allocate(named ? [named] : this.areasFor(inputs), size, Math.max(align ?? 1, alignmentOf(inputs)));
    const isDummy = attribute === 'DSECT' || attribute === 'COPY';
    const isLoaded = attribute !== 'DSECT' && attribute !== 'NOLOAD';
    const range = this.file.rangeOf(name);
    const extent = this.layout.place({
      name: name.text,
      range,
      inputs,
      start,
      storedAt: org,
      minSize,
      isLoaded,
      mayOverlap: isDummy || attribute === 'OVERLAY',
    });
    this.counter = extent.storedAt + extent.size;
    if (padding !== undefined && isLoaded && this.counter <= IMAGE_SPACE && extent.size <= ADDRESS_SPACE)
      this.pad(extent, inputs, padding);
    const misfit = isDummy
      ? undefined
      : this.misfit(name.text, extent, (addr ?? org) === undefined ? named : undefined);
    if (misfit) throw new SourceError('link', misfit, name);
  }

  /** Fills the gaps between inputs and after the last, with a 16-bit pattern. */
  private pad({ start, size, storedAt }: Extent, inputs: readonly InputSection[], pattern: number): void {
    let from = start;
    for (const next of [...inputs, { base: start + size, size: 0 }]) {
      const length = next.base - from;
      this.build.budget.spend(length / 4);
      const bytes = new Uint8Array(length).fill(pattern);
      if (pattern > 0xff) for (let odd = 1 - (from % 2); odd < length; odd += 2) bytes[odd] = pattern >> 8;
      if (length > 0) this.build.output.write(from + storedAt - start, bytes, length);
      from = next.base + next.size;
    }
  }

  private placeLeftOver(inputs: InputSection[]): void {
    const [{ name, range }] = inputs;
    const start = this.allocate(this.areasFor(inputs), sizeFrom(0, inputs), alignmentOf(inputs));
    const extent = this.layout.place({ name, range, inputs, start });
    const misfit = this.misfit(name, extent);
    if (misfit) this.build.reporter.error('link', misfit, range);
    else if (extent.size > 0 && this.outputNames.size > 0) {
      this.build.reporter.add(
        'warning',
        'link',
        `the linker script does not place section ${quoted(name)}; it goes to ${addressH(start)}`,
        range,
      );
    }
  }

  /** Code and constants prefer memory that is not writable, and all prefer the area that the counter is in. */
  private areasFor(inputs: readonly InputSection[]): Memory[] {
    const { type = 'code', width = FULL_WIDTH } = inputs.at(0) ?? {};
    const fitting = this.memory.filter((area) => suits(area, type) && area.start < 2 ** (8 * width));
    const rank = (area: Memory) =>
      2 * Number(type !== 'data' && area.attributes?.includes('W') === true) + Number(!this.holdsCounter(area));
    if (fitting.length > 0) return fitting.sort((a, b) => rank(a) - rank(b));
    return [this.counter === 0 && width > 1 ? ABOVE_SFRS : EVERYWHERE];
  }

  private holdsCounter({ start, end }: Area): boolean {
    return this.counter >= start && this.counter < end;
  }

  /** Where no area has room, the place in the first, which `misfit` then reports. */
  private allocate(areas: readonly Area[], size: number, alignment: number): number {
    const starts = areas.map((area) =>
      this.layout.firstFit(this.holdsCounter(area) ? this.counter : area.start, size, alignment),
    );
    return starts.find((start, index) => start + size <= areas[index].end) ?? starts[0];
  }

  private misfit(name: string, { start, storedAt, size }: Extent, wanted?: Area): string | undefined {
    if (size === 0 || this.memory.length === 0) return undefined;
    for (const from of new Set([start, storedAt])) {
      const holding = wanted ? [wanted] : this.memory.filter((area) => from >= area.start && from < area.end);
      if (holding.length === 0) return `section ${quoted(name)} at ${addressH(from)} is in no memory area`;
      if (holding.every(({ end }) => from + size > end))
        return `section ${quoted(name)} is ${from + size - holding[0].end} bytes too long for memory area ${quoted(holding[0].name)}`;
    }
    return undefined;
  }

  private evaluate(node: Expression): number {
    this.build.budget.spend(1);
    switch (node.kind) {
      case 'symbol':
        return node.name === '.' ? this.counter : this.symbol(node.name, node);
      case 'call':
        return this.call(node.key, node.parameters, node);
      case 'unary': {
        const operand = this.evaluate(node.operand);
        return (node.operator === 'negate' ? -operand : node.operator === 'not' ? Number(!operand) : ~operand) >>> 0;
      }
      case 'binary': {
        const [left, right] = [this.evaluate(node.left), this.evaluate(node.right)];
        if (right === 0 && (node.operator === '/' || node.operator === 'remainder'))
          throw new SourceError('bad-value', 'division by zero', node);
        return Number(BigInt.asUintN(32, BigInt(integerResult(node.operator, left, right, node))));
      }
      default:
        if (node.kind === 'literal' && typeof node.value === 'number') return node.value >>> 0;
        throw new SourceError('bad-value', 'a number is needed here', node);
    }
  }

  private symbol(name: string, span: Span): number {
    const assigned = this.values.get(name);
    if (assigned) return assigned.value;
    const symbol = this.build.peekExport(name);
    if (typeof symbol?.value !== 'number')
      throw new SourceError('undefined-symbol', `${quoted(name)} is not defined`, span);
    symbol.usedInPass = this.build.pass;
    return symbol.value;
  }

  private call(name: string, parameters: readonly Expression[], span: Span): number {
    const [argument] = parameters;
    if (parameters.length === 1 && (name === 'align' || name === 'next')) {
      const multiple = this.evaluate(argument) || 1;
      return name === 'align' ? alignUp(this.counter, multiple) : this.layout.firstFit(this.counter, 1, multiple);
    }
    const property = SECTION_FUNCTIONS.get(name);
    if (!property || parameters.length !== 1 || argument.kind !== 'symbol') {
      throw new SourceError(
        'syntax',
        'the functions are org(section), addr(section), sizeof(section), align(n) and next(n)',
        span,
      );
    }
    const extent = this.layout.extents.get(argument.name) ?? this.build.extentOf(argument.name);
    if (extent) return extent[property];
    if (this.outputNames.has(argument.name)) return 0;
    throw new SourceError('link', `there is no section ${quoted(argument.name)}`, argument);
  }
}
