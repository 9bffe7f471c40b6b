// Turns the initialiser of a static object into bytes and relocations.
import { sizeOf } from '../common/layout';
import { C_LIMITS } from '../common/limits';
import { floatToBits, readBits, withField, writeBits } from '../common/numbers';
import type { Position } from '../common/position';
import type { Relocation, StaticData } from '../common/symbols';
import { isBool } from '../common/type-rules';
import type { Expression, Store } from './ast';
import type { ParsedInitializer } from './initializers';
import * as make from './nodes';
import type { Parser } from './parser';

/** A constant that only the linker can finish. */
interface AddressConstant {
  readonly kind: 'relocated';
  readonly target: Relocation['target'];
  readonly addend: bigint;
}

type Constant = AddressConstant | (Expression & { kind: 'integer' | 'float' });

const asNumber = (expression: Expression) =>
  expression.kind === 'integer' || expression.kind === 'float' ? expression : undefined;

/** A weak symbol may have the address 0. */
const isNeverNull = ({ target }: AddressConstant) => target.kind === 'label' || !target.isWeak;

class Evaluator {
  private depth = 0;

  constructor(private readonly p: Parser) {}

  /** Most constants have been folded already. What is left has addresses or `const` variables in it. */
  evaluate(expression: Expression): Constant | undefined {
    const { type, position } = expression;
    const { target } = this.p;
    switch (expression.kind) {
      case 'integer':
      case 'float':
        return expression;
      case 'address':
        return this.addressOf(expression.object);
      case 'label-address':
        return { kind: 'relocated', target: expression.label, addend: 0n };
      case 'load':
        return this.valueOf(expression.object);
      case 'convert': {
        const operand = this.evaluate(expression.operand);
        if (operand?.kind !== 'relocated') return operand && asNumber(make.convert(operand, type));
        if (isBool(type)) return isNeverNull(operand) ? make.integer(1n, target.bool, position) : undefined;
        return type.kind === 'pointer' || (type.kind === 'integer' && sizeOf(type) === 4) ? operand : undefined;
      }
      case 'unary': {
        const operand = this.evaluate(expression.operand);
        if (operand?.kind === 'float') return { ...operand, value: -operand.value };
        if (operand?.kind !== 'integer' || type.kind !== 'integer') return undefined;
        return make.integer(expression.operator === '-' ? -operand.value : ~operand.value, type, position);
      }
      case 'pointer-add':
        return this.offsetBy(this.evaluate(expression.pointer), this.evaluate(expression.offset), position);
      case 'binary':
        return this.binary(expression);
      case 'compare': {
        const [left, right] = this.withoutCommonTarget(
          this.evaluate(expression.left),
          this.evaluate(expression.right),
          position,
        );
        if (!left || !right) return undefined;
        if (left.kind !== 'relocated' && right.kind !== 'relocated')
          return asNumber(make.comparison(expression.operator, left, right, position, target));
        const isNullTest =
          left.kind === 'relocated' && isNeverNull(left) && right.kind === 'integer' && right.value === 0n;
        return isNullTest
          ? make.integer(Number(['!=', '>', '>='].includes(expression.operator)), target.int, position)
          : undefined;
      }
      case 'logical': {
        const left = this.truthOf(expression.left);
        const truth = left === (expression.operator === '&&') ? this.truthOf(expression.right) : left;
        return truth === undefined ? undefined : make.integer(Number(truth), target.int, position);
      }
      case 'conditional': {
        const truth = this.truthOf(expression.condition);
        return truth === undefined ? undefined : this.evaluate(truth ? expression.whenTrue : expression.whenFalse);
      }
      default:
        return undefined;
    }
  }

  private truthOf(expression: Expression): boolean | undefined {
    const value = this.evaluate(expression);
    return value?.kind === 'relocated' ? isNeverNull(value) || undefined : value && value.value !== 0n;
  }

  private offsetBy(base: Constant | undefined, offset: Constant | undefined, position: Position): Constant | undefined {
    if (!base || offset?.kind !== 'integer') return undefined;
    return base.kind === 'relocated'
      ? { ...base, addend: base.addend + offset.value }
      : asNumber(make.pointerAdd(base, offset, position));
  }

  /** Two addresses in one object compare and subtract as their offsets do. */
  private withoutCommonTarget(left: Constant | undefined, right: Constant | undefined, position: Position) {
    if (left?.kind !== 'relocated' || right?.kind !== 'relocated' || left.target !== right.target) return [left, right];
    return [left, right].map(({ addend }) => make.integer(addend, this.p.target.ptrdiff, position));
  }

  private binary({ operator, position, ...operands }: Expression & { kind: 'binary' }): Constant | undefined {
    const values = [this.evaluate(operands.left), this.evaluate(operands.right)] as const;
    const [left, right] = operator === '-' ? this.withoutCommonTarget(...values, position) : values;
    if (!left || !right) return undefined;
    if (left.kind !== 'relocated' && right.kind !== 'relocated')
      return asNumber(make.binary(operator, left, right, position));
    if (operator === '+')
      return left.kind === 'relocated' ? this.offsetBy(left, right, position) : this.offsetBy(right, left, position);
    if (
      left.kind === 'relocated' &&
      right.kind === 'relocated' &&
      left.target.kind === 'label' &&
      right.target.kind === 'label'
    )
      this.p.refuse(position, 'the difference of two labels as a constant');
    return operator === '-' && right.kind === 'integer'
      ? this.offsetBy(left, { ...right, value: -right.value }, position)
      : undefined;
  }

  addressOf(object: Expression): Constant | undefined {
    switch (object.kind) {
      case 'variable':
        return object.variable.storage === 'static'
          ? { kind: 'relocated', target: object.variable, addend: 0n }
          : undefined;
      case 'function':
        return { kind: 'relocated', target: object.function, addend: 0n };
      case 'dereference':
        return this.evaluate(object.pointer);
      case 'member': {
        const offset = make.integer(object.member.offset, this.p.target.ptrdiff, object.position);
        return this.offsetBy(this.addressOf(object.object), offset, object.position);
      }
      default:
        return undefined;
    }
  }

  /** GNU C reads `const` variables, compound literals and the characters of strings. */
  private valueOf(object: Expression): Constant | undefined {
    const stores = object.kind === 'compound-literal' ? object.initializer.stores : [];
    const known = object.kind === 'variable' ? this.p.unit.constants.get(object.variable) : stores.at(0)?.value;
    if (known) {
      // A constant may be defined by itself.
      if (++this.depth > C_LIMITS.nesting) return undefined;
      const value = this.evaluate(known);
      this.depth--;
      // Constants that are each made of two others would take exponential time.
      if (object.kind === 'variable' && !value) this.p.unit.constants.delete(object.variable);
      else if (object.kind === 'variable' && value && value.kind !== 'relocated')
        this.p.unit.constants.set(object.variable, value);
      return value;
    }
    const { type, position } = object;
    const source = this.constantBytesAt(object);
    if (!source || type.kind !== 'integer' || (object.kind === 'member' && object.member.bitField)) return undefined;
    return source.relocations.length > 0
      ? undefined
      : make.integer(readBits(source.bytes, 0, type.size), type, position);
  }

  constantBytesAt(object: Expression): StaticData | undefined {
    const place = this.addressOf(object);
    if (place?.kind !== 'relocated' || place.target.kind !== 'variable' || object.type.isVolatile) return undefined;
    const { data, name, isWeak } = place.target;
    const start = Number(place.addend);
    const end = start + sizeOf(object.type);
    if (!data || isWeak || (name !== '' && !object.type.isConst) || start < 0 || end > data.bytes.length)
      return undefined;
    const relocations = data.relocations.filter(({ offset }) => offset >= start && offset < end);
    return {
      bytes: data.bytes.subarray(start, end),
      relocations: relocations.map((each) => ({ ...each, offset: each.offset - start })),
    };
  }
}

const hasInvalid = (expression: Expression): boolean =>
  expression.kind === 'invalid' || make.operandsOf(expression).some(hasInvalid);

export function staticData(p: Parser, { size, stores }: ParsedInitializer, at: Position): StaticData {
  if ((p.unit.initializedBytes += size) > C_LIMITS.initializedBytes)
    p.reporter.overLimit(at, "the file's initialized objects have too many bytes", C_LIMITS.initializedBytes);
  const evaluator = new Evaluator(p);
  const bytes = new Uint8Array(size);
  const relocations = new Map<number, Relocation>();

  function writeBlock(offset: number, object: Expression): boolean {
    if (object.kind === 'compound-literal') {
      for (const store of object.initializer.stores) write({ ...store, offset: offset + store.offset });
      return true;
    }
    const source = evaluator.constantBytesAt(object);
    if (!source) return false;
    bytes.set(source.bytes, offset);
    for (const each of source.relocations)
      relocations.set(offset + each.offset, { ...each, offset: offset + each.offset });
    return true;
  }

  function writeScalar({ offset, bitField, value }: Store): boolean {
    const constant = evaluator.evaluate(value);
    const { type } = value;
    relocations.delete(offset);
    if (constant?.kind === 'float' && type.kind === 'float')
      writeBits(bytes, offset, Math.min(type.size, 8), floatToBits(constant.value, type));
    else if (constant?.kind === 'relocated' && !bitField)
      relocations.set(offset, {
        offset,
        size: sizeOf(type),
        target: constant.target,
        addend: Number(BigInt.asIntN(32, constant.addend)),
      });
    else if (constant?.kind !== 'integer') return false;
    else if (!bitField) writeBits(bytes, offset, sizeOf(type), constant.value);
    else
      writeBits(
        bytes,
        offset,
        bitField.unitSize,
        withField(readBits(bytes, offset, bitField.unitSize), bitField, constant.value),
      );
    return true;
  }

  function write(store: Store): void {
    const { value } = store;
    const isBlock = value.type.kind === 'record' || value.type.kind === 'array';
    if (isBlock ? value.kind === 'load' && writeBlock(store.offset, value.object) : writeScalar(store)) return;
    if (!hasInvalid(value)) p.reporter.error(value.position, 'the initializer of a static object is not a constant');
  }

  stores.forEach(write);
  return { bytes, relocations: [...relocations.values()].sort((a, b) => a.offset - b.offset) };
}
