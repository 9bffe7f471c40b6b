import type { PathRules } from '../../base/files';
import { hexBytes, hexDigits } from '../../base/hex';
import type { Instruction } from '../../chip/isa/instruction';
import { LIMITS } from '../errors/limits';
import type { Program, Segment } from '../object/program';
import { endOf } from '../object/segments';
import { CodeDiscovery, isPrintable, SHORTEST_FILL, USE, VECTOR_SIZE } from './code-discovery';
import { formatInstruction, formatNumber } from './format';
import { labelsFor } from './labels';
import { PREAMBLE, thatReassemble } from './reassembly';

/** What one line stands for. */
interface Item extends Segment {
  readonly content: Instruction | string;
  readonly startsRun: boolean;
}

// Small enough that the assembler reports every line that it refuses.
const ITEMS_PER_BATCH = LIMITS.diagnostics;
const BYTES_PER_LINE = 8;
const CHARACTERS_PER_LINE = 32;
const SHORTEST_STRING = 4;
const OPERAND_TABS = 4;
// An address takes one more byte from each of these on. An `org` there stops labels from settling on the wrong side.
const WIDTH_STEPS = [0x100, 0xffff];

const byteList = (bytes: Uint8Array) => `db ${Array.from(bytes, (byte) => formatNumber(byte)).join(',')}`;
const isPlainCharacter = (byte: number) => isPrintable(byte) && !'"\\'.includes(String.fromCharCode(byte));

function lengthWhile(bytes: Uint8Array, belongs: (byte: number, index: number) => boolean): number {
  const end = bytes.findIndex((byte, index) => !belongs(byte, index));
  return end < 0 ? bytes.length : end;
}

/** One line for the start of some data, and how many bytes it takes. */
function dataLine(data: Uint8Array): [text: string, length: number] {
  const fill = lengthWhile(data, (byte) => byte === data[0]);
  if (fill >= SHORTEST_FILL) return [`db ${fill} dup (${formatNumber(data[0])})`, fill];
  const textAt = (start: number) => lengthWhile(data.subarray(start, start + CHARACTERS_PER_LINE), isPlainCharacter);
  const text = textAt(0);
  if (text >= SHORTEST_STRING) return [`db "${String.fromCharCode(...data.subarray(0, text))}"`, text];
  const length = lengthWhile(data.subarray(0, BYTES_PER_LINE), (_, index) => textAt(index) < SHORTEST_STRING);
  return [byteList(data.subarray(0, length)), length];
}

class Disassembler {
  private readonly discoverCode: CodeDiscovery;
  private readonly labels: Map<number, string>;

  constructor(
    private readonly program: Program,
    private readonly path: PathRules,
  ) {
    this.discoverCode = new CodeDiscovery(program);
    this.labels = labelsFor(program, this.discoverCode);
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
    yield this.format(batch);
    const { entry } = this.program;
    yield entry === undefined ? '\n\tend\n' : `\n\tend\t${this.nameOf(entry)}\n`;
  }

  private nameOf(address: number): string {
    return this.labels.get(address) ?? formatNumber(address);
  }

  private *itemsOf(segment: Segment): Generator<Item> {
    const slice = (start: number, end: number) =>
      segment.bytes.subarray(start - segment.address, end - segment.address);
    let dataEnd = 0;
    for (let address = segment.address, previous = address; address < endOf(segment);) {
      const use = this.discoverCode.useOf(address);
      let content: Item['content'];
      let length = VECTOR_SIZE;
      if (use === USE.instruction) {
        content = this.discoverCode.instructionAt(address)!;
        length = content.length;
      } else if (use === USE.vector) {
        content = `dd ${this.nameOf(this.discoverCode.vectorAt(address)!)}`;
      } else {
        if (dataEnd <= address) dataEnd = this.endOfData(address, endOf(segment));
        [content, length] = dataLine(slice(address, dataEnd));
      }
      const startsRun = address === segment.address || WIDTH_STEPS.some((step) => previous < step && address >= step);
      yield { address, bytes: slice(address, address + length), content, startsRun };
      previous = address;
      address += length;
    }
  }

  private endOfData(start: number, limit: number): number {
    let end = start + 1;
    while (end < limit && this.discoverCode.useOf(end) === USE.data && !this.labels.has(end)) end++;
    return end;
  }

  private format(items: readonly Item[]): string {
    const instructions = items.flatMap(({ content }) => (typeof content === 'string' ? [] : [content]));
    const faithful = thatReassemble(instructions, this.program, this.path);
    const lines = items.map(({ address, bytes, content, startsRun }) => {
      let statement = content;
      let remark = '';
      if (typeof statement !== 'string') {
        const text = formatInstruction(statement, (target) => this.labels.get(target));
        const digits = hexBytes(bytes);
        [statement, remark] = faithful.has(statement) ? [text, digits] : [byteList(bytes), text];
      }
      const [, operation, operands] = /^(\S+) ?(.*)$/.exec(statement)!;
      const origin = startsRun ? `\n\torg\t${formatNumber(address)}\n` : '';
      const label = this.labels.has(address) ? `${this.labels.get(address)}:\n` : '';
      const comment = `; ${hexDigits(address, 6)}  ${remark}`.trimEnd();
      const padding = '\t'.repeat(Math.max(1, OPERAND_TABS - (operands.length >> 3)));
      return `${origin}${label}\t${operation}\t${operands}${padding}${comment}\n`;
    });
    return lines.join('');
  }
}

/** Source that assembles back to the program's bytes and entry point, whatever they are. It comes in pieces. */
export function disassemble(program: Program, path: PathRules): Generator<string> {
  return new Disassembler(program, path).text();
}
