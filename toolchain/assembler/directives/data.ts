import { ADDRESS_SPACE } from '../../../chip/memory-map';
import { LIMITS } from '../../errors/limits';
import { SourceError } from '../../errors/source-error';
import { stepOver } from '../../expressions/characters';
import { byteString, Float, type Integer } from '../../expressions/values';
import { ByteBuffer } from '../../object/byte-buffer';
import { mayGiveString } from '../module/functions';
import type { Module } from '../module/module';
import { relocationOf } from '../module/relocation';
import { SourceOperand, type Line } from '../syntax/line';
import { insideBrackets, partOf, splitOperands } from '../syntax/split-line';
import { onlyOperand, operandsOf, plain } from './directive';
import { BYTE, NIBBLE, TEN_BYTES, type Element } from './elements';
import { readNumberList } from './number-list';

const DUP = /(?<![\w.])dup(?![\w.])/iy;
const DUP_ANYWHERE = /dup/i;

/** Holds the bytes of one line at a time. */
const scratch = new ByteBuffer();

/** The two sides of `count dup (values)`. */
function splitDup(operand: SourceOperand): [count: SourceOperand, items: SourceOperand[]] | undefined {
  const { text } = operand;
  if (text.length < 6 || !DUP_ANYWHERE.test(text)) return undefined;
  for (let at = stepOver(text, 0); at < text.length; at = stepOver(text, at)) {
    DUP.lastIndex = at;
    if (!DUP.test(text)) continue;
    const rest = partOf(operand, DUP.lastIndex);
    const list = insideBrackets(rest) ?? rest;
    const items = list.text ? splitOperands(list) : [list];
    return [new SourceOperand(partOf(operand, 0, at)), items.map((item) => new SourceOperand(item))];
  }
  return undefined;
}

/** Collects the elements of one data line. */
class DataLine {
  reserved = 0;
  readonly out = scratch;

  constructor(
    private readonly module: Module,
    private readonly element: Element,
  ) {
    scratch.length = 0;
    module.needSection();
  }

  add(operand: SourceOperand, depth = 0): void {
    const dup = splitDup(operand);
    if (dup) {
      if (depth > LIMITS.macroDepth)
        throw new SourceError('limit', `dup is nested too deeply: the limit is ${LIMITS.macroDepth}`, operand);
      this.module.build.budget.spend(8 + operand.text.length / 4);
      this.repeat(dup[0], dup[1], depth + 1);
    } else if (operand.text === '?') this.reserved += this.element.size;
    else this.value(operand);
  }

  repeat(countOperand: SourceOperand, items: readonly SourceOperand[], depth = 0): void {
    const { out, module, reserved } = this;
    const asked = module.evaluator.integerIn(countOperand, -ADDRESS_SPACE, ADDRESS_SPACE, 'the count');
    const count = Math.max(asked, 0);
    if (asked < 0 && asked > -ADDRESS_SPACE)
      module.problems.warning('value-out-of-range', `the count is ${asked}, which gives no bytes`, countOperand);
    const start = out.length;
    for (const item of items) this.add(item, depth);
    const length = out.length - start;
    this.reserved = reserved + (this.reserved - reserved) * count;
    out.length = start;
    if (length * count > ADDRESS_SPACE || this.reserved > ADDRESS_SPACE)
      throw new SourceError('limit', 'this is larger than the address space: the limit is 16 MB', countOperand);
    module.build.budget.spend((length * count) / 64);
    out.extend(length * count);
    for (let done = length; done < length * count; done *= 2)
      out.bytes.copyWithin(start + done, start, start + Math.min(done, length * count - done));
  }

  private value(operand: SourceOperand): void {
    const { module, element, out } = this;
    const { evaluator } = module;
    module.build.budget.spend(0.5 + operand.text.length / 16);
    if (this.needsOnlyRoom(operand)) return void out.extend(element.size);
    const value = evaluator.value(operand);
    if (typeof value === 'string' && !this.isCharacterConstant(value, operand)) {
      const codes = module.settings.translated(value);
      if (element === BYTE) out.appendString(codes);
      else for (let i = 0; i < codes.length; i++) this.integer(codes.charCodeAt(i), operand);
    } else if (value instanceof Float && element.putFloat) element.putFloat(value.value, out, operand);
    else this.integer(evaluator.toInteger(value, operand), operand);
  }

  /**
   * The first pass keeps no bytes, so a table that a repetition works out is not worked out twice. Its first round is,
   * which marks the symbols as used.
   */
  private needsOnlyRoom(operand: SourceOperand): boolean {
    const { build, settings, evaluator } = this.module;
    const expression = build.pass === 1 && operand.knownExpression(settings.syntax);
    return expression ? !mayGiveString(expression, evaluator.functions) : false;
  }

  /** In single quotes, characters that fit one element are a number. */
  private isCharacterConstant({ length }: string, { text }: SourceOperand): boolean {
    return text[0] === "'" && length > 0 && length <= Math.min(this.element.size, 4);
  }

  private integer(value: Integer, operand: SourceOperand): void {
    const { element, module } = this;
    if (!module.evaluator.unknown) element.check(value, operand, module.problems);
    if (module.observer?.addressField && relocationOf(operand, module))
      module.observer.addressField(this.out.length, element.size, false);
    if (element === TEN_BYTES) module.build.budget.spend(8);
    element.putInteger(value, this.out);
  }

  /** Two elements to a byte, the first in the low half. */
  packNibbles(line: Line): void {
    const { out, module } = this;
    if ((out.length + this.reserved) % 2 === 1)
      module.problems.warning('bad-operands', 'the number of values is odd, so half a byte is left unused', line.rest);
    if (out.length % 2 === 1) out.put(0);
    out.length /= 2;
    for (let i = 0; i < out.length; i++) out.bytes[i] = (out.bytes[2 * i] & 0xf) | (out.bytes[2 * i + 1] << 4);
    this.reserved = Math.ceil(this.reserved / 2);
  }

  finish(line: Line): void {
    const { out, reserved, element, module } = this;
    if (reserved > 0 && out.length > 0)
      throw new SourceError('bad-operands', "a line cannot mix '?' with values", line.rest);
    if (reserved > 0) module.location.reserve(reserved, element.size);
    else module.location.emit(out.bytes, out.length, 'data', element.size);
  }
}

/** Fills `scratch`, if the line has only plain numbers. */
function collectNumbers(size: number, { settings: { syntax }, build }: Module, line: Line): boolean {
  const known = line.constantBytes(syntax);
  scratch.length = 0;
  if (known !== undefined) scratch.appendString(known);
  else if (readNumberList(line, size, syntax, scratch)) {
    build.budget.spend(scratch.length / size / 4);
    line.keepConstantBytes(byteString(scratch.bytes, scratch.length), syntax);
  } else return false;
  return true;
}

function collect(element: Element, module: Module, line: Line): DataLine {
  const data = new DataLine(module, element);
  const operands = operandsOf(line, 1, Infinity);
  const endsInComma = operands[operands.length - 1].text === '';
  for (let index = 0; index < operands.length - Number(endsInComma); index++) data.add(operands[index]);
  if (endsInComma) {
    const comma = { start: line.restEnd - 1, end: line.restEnd };
    module.problems.warning('trailing-comma', 'the line ends in a comma, which gives no value', comma);
  }
  return data;
}

export const values = (element: Element) =>
  plain((module, line) => {
    if (collectNumbers(element.size, module, line))
      module.location.emit(scratch.bytes, scratch.length, 'data', element.size);
    else collect(element, module, line).finish(line);
  });

export const NIBBLES = plain((module, line) => {
  const data = collect(NIBBLE, module, line);
  data.packNibbles(line);
  data.finish(line);
});

export const space = ({ size }: Element) =>
  plain((module, line) =>
    module.location.reserve(size * module.evaluator.integerIn(onlyOperand(line), 0, ADDRESS_SPACE, 'the count'), size),
  );

export const fill = (element: Element) =>
  plain((module, line) => {
    const [count, ...items] = operandsOf(line, 2, Infinity);
    const data = new DataLine(module, element);
    data.repeat(count, items);
    data.finish(line);
  });
