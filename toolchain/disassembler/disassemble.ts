import { countLeading } from '../../base/collections';
import type { PathRules } from '../../base/files';
import { hexBytes, hexDigits } from '../../base/hex';
import type { Instruction } from '../../chip/isa/instruction';
import { ADDRESS_MASK } from '../../chip/memory-map';
import { LIMITS } from '../errors/limits';
import type { Program, Segment } from '../object/program';
import { endOf } from '../object/segments';
import { CodeDiscovery, POINTER_SIZE, USE } from './code-discovery';
import { byteList, dataLines } from './data-lines';
import { formatInstruction, formatNumber } from './format';
import { Labels, type NamingOptions } from './labels';
import { PREAMBLE, Reassembly } from './reassembly';

export interface DisassemblyOptions extends NamingOptions {
  /** The places to show. Names outside them become `equ` lines. */
  readonly range?: { readonly start: number; readonly end: number };
  /** The raw file that the image came from. Bulk data is included from it, under this name. */
  readonly raw?: { readonly name: string; readonly address: number; readonly length: number };
}

/** What one line stands for. */
interface Item {
  readonly place: number;
  readonly bytes: Uint8Array;
  readonly content: Instruction | string;
  readonly startsRun: boolean;
}

// Small enough that the assembler reports every line that it refuses.
const ITEMS_PER_BATCH = LIMITS.diagnostics;
const OPERAND_TABS = 4;
// An address takes one more byte from each of these on. An `org` there stops labels from settling on the wrong side.
const WIDTH_STEPS = [0x100, 0xffff];

class Disassembler {
  private readonly discovery: CodeDiscovery;
  private readonly labels: Labels;
  private readonly labelled: number[];
  private readonly reassembly: Reassembly;
  /** How far the address of the lines being written is from their place. */
  private phase = 0;
  /** Names that lines have used, and that no line defines. */
  private readonly undefinedNames = new Map<string, number>();

  constructor(
    private readonly program: Program,
    path: PathRules,
    private readonly options: DisassemblyOptions,
  ) {
    this.discovery = new CodeDiscovery(program, options);
    this.labels = new Labels(program, this.discovery, options);
    this.labelled = [...this.labels.byPlace.keys()].sort((a, b) => a - b);
    this.reassembly = new Reassembly(path);
  }

  *text(): Generator<string> {
    yield `${PREAMBLE.join('\n')}\n`;
    let batch: Item[] = [];
    for (const segment of this.program.segments) {
      for (const item of this.itemsOf(segment)) {
        if (batch.push(item) < ITEMS_PER_BATCH) continue;
        yield this.format(batch);
        batch = [];
      }
    }
    yield this.format(batch) + this.changePhase(0, 0);
    const { entry } = this.program;
    const start = entry === undefined ? '' : `\t${this.nameOf(entry, entry) ?? formatNumber(entry)}`;
    const names = [...this.undefinedNames].sort(([, a], [, b]) => a - b);
    if (names.length > 0) yield `\n${names.map(([name, value]) => `${name}\tequ\t${formatNumber(value)}\n`).join('')}`;
    yield `\n\tend${start}\n`;
  }

  private nameOf(address: number, from: number): string | undefined {
    const name = this.labels.nameOf(address, from);
    const place = this.discovery.placeNamed(address, from);
    const { start = 0, end = Infinity } = this.options.range ?? {};
    if (name && (place === undefined || place < start || place >= end)) this.undefinedNames.set(name, address);
    return name;
  }

  private *itemsOf(segment: Segment): Generator<Item> {
    const { range } = this.options;
    const first = Math.max(segment.address, range?.start ?? 0);
    const end = Math.min(endOf(segment), range?.end ?? Infinity);
    let previous = first;
    for (let place = first; place < end;) {
      for (const [content, length] of this.linesAt(place, end, segment)) {
        const bytes = segment.bytes.subarray(place - segment.address, place - segment.address + length);
        const startsRun = place === first || WIDTH_STEPS.some((step) => previous < step && place >= step);
        yield { place, bytes, content, startsRun };
        previous = place;
        place += length;
      }
    }
  }

  /** An instruction, a pointer, or the data up to the next of those or the next label. */
  private linesAt(place: number, end: number, segment: Segment): Iterable<[Item['content'], number]> {
    const { discovery, labelled } = this;
    const use = discovery.useOf(place);
    const instruction = use === USE.instruction ? discovery.instructionAt(place)! : undefined;
    if (instruction && place + instruction.length <= end) return [[instruction, instruction.length]];
    if (use === USE.pointer && place + POINTER_SIZE <= end) {
      const value = discovery.reach.valueAt(place, POINTER_SIZE)!;
      const address = value & ADDRESS_MASK;
      const tag = value === address ? '' : `+${formatNumber(value - address)}`;
      return [[`dd ${this.nameOf(address, place) ?? formatNumber(address)}${tag}`, POINTER_SIZE]];
    }
    const nextLabel = labelled[countLeading(labelled.length, (index) => labelled[index] <= place)] ?? end;
    const dataEnd = discovery.endOfData(place + 1, Math.min(end, nextLabel));
    const data = segment.bytes.subarray(place - segment.address, dataEnd - segment.address);
    return dataLines(data, (offset, length) => this.include(place + offset, length));
  }

  private include(place: number, length: number): string | undefined {
    const { raw } = this.options;
    if (!raw || place + length > raw.address + raw.length || /["\\\p{Cc}]/u.test(raw.name)) return undefined;
    return `binclude "${raw.name}",${formatNumber(place - raw.address)},${length}`;
  }

  private changePhase(place: number, address: number): string {
    const before = this.phase;
    this.phase = address - place;
    if (this.phase === before) return '';
    return (before === 0 ? '' : '\tdephase\n') + (this.phase === 0 ? '' : `\tphase\t${formatNumber(address)}\n`);
  }

  private format(items: readonly Item[]): string {
    this.reassembly.check(items.flatMap(({ content }) => (typeof content === 'string' ? [] : [content])));
    return items.map((item) => this.formatItem(item)).join('');
  }

  private formatItem({ place, bytes, content, startsRun }: Item): string {
    const address = this.discovery.addressOf(place);
    let statement = content;
    let remark = '';
    if (typeof statement !== 'string') {
      const text = formatInstruction(statement, (target) => this.nameOf(target, place), this.labels.chip.sfrAt);
      const isFaithful = this.reassembly.gives(statement, bytes);
      [statement, remark] = isFaithful ? [text, hexBytes(bytes)] : [byteList(bytes), text];
    }
    const [, operation, operands] = /^(\S+) ?(.*)$/.exec(statement)!;
    const origin = startsRun ? `${this.changePhase(0, 0)}\n\torg\t${formatNumber(place)}\n` : '';
    const stored = address === place ? '' : ` stored ${hexDigits(place, 6)}`;
    const comment = `; ${hexDigits(address, 6)}${stored}  ${remark}`.trimEnd();
    const padding = '\t'.repeat(Math.max(1, OPERAND_TABS - (operands.length >> 3)));
    const line = `\t${operation}\t${operands}${padding}${comment}\n`;
    return origin + this.changePhase(place, address) + this.labelLine(place, startsRun) + line;
  }

  private labelLine(place: number, startsRun: boolean): string {
    const label = this.labels.byPlace.get(place);
    if (label === undefined) return '';
    const gap = !startsRun && this.discovery.references.get(place) === 'sub' ? '\n' : '';
    const remark = this.labels.remarks.get(place);
    return `${gap}${label}:${remark ? `\t; ${remark}` : ''}\n`;
  }
}

/** Source that assembles back to the program's bytes and entry point, whatever they are. It comes in pieces. */
export function disassemble(program: Program, path: PathRules, options: DisassemblyOptions = {}): Generator<string> {
  return new Disassembler(program, path, options).text();
}
