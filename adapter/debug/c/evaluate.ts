import { compare } from '../../../base/comparison';
import { sizeOf } from '../../../toolchain/c/common/layout';
import { floatToInteger, integerToFloat, roundTo, wrap } from '../../../toolchain/c/common/numbers';
import { floatOperation, integerOperation, type BinaryOperator } from '../../../toolchain/c/common/operators';
import { isBool, VOID } from '../../../toolchain/c/common/type-rules';
import type { Type } from '../../../toolchain/c/common/types';
import type { Expression } from '../../../toolchain/c/frontend/ast';
import { ExpressionError } from '../expressions/parse';
import type { CContext } from './context';
import {
  addressOf,
  atPointer,
  bytesToStore,
  ofBytes,
  readScalar,
  valueObject,
  type CObject,
  type Scalar,
} from './storage';
import type { Activation } from './unwind';
import { withLengths } from './variables';

/** Stores bytes in an object for the user. */
export type Assign = (object: CObject, bytes: Uint8Array) => void;

function converted(value: Scalar, type: Type): Scalar {
  if (type.kind === 'float') return typeof value === 'bigint' ? integerToFloat(value, type) : roundTo(value, type);
  if (type.kind !== 'integer' && type.kind !== 'pointer') return 0n;
  if (isBool(type)) return BigInt(value !== 0 && value !== 0n);
  return typeof value === 'number' && type.kind === 'integer' ? floatToInteger(value, type) : wrap(BigInt(value), type);
}

function operate(operator: BinaryOperator, a: Scalar, b: Scalar, type: Type): Scalar {
  if (typeof a === 'number') return converted(floatOperation(operator, a, Number(b)), type);
  if ((operator === '<<' || operator === '>>') && (b < 0n || b >= 8 * sizeOf(type)))
    throw new ExpressionError(`the shift count ${b} is out of range`);
  const result = integerOperation(operator, a, BigInt(b));
  if (result === undefined) throw new ExpressionError('division by zero');
  return converted(result, type);
}

/** Works out expressions as the program would, but with no side effect unless it has `assign`. Throws `ExpressionError`. */
export class Evaluator {
  constructor(
    private readonly context: CContext,
    private readonly activation: () => Activation | undefined,
    private readonly assign?: Assign,
  ) {}

  /** The object that an expression names, or one that holds its value. */
  object(expression: Expression): CObject {
    const type = withLengths(
      expression.type,
      (length) => this.context.locatorOf(length)?.(this.activation) ?? this.refuse(),
    );
    switch (expression.kind) {
      case 'variable':
      case 'function': {
        const symbol = expression.kind === 'variable' ? expression.variable : expression.function;
        const literal = symbol.kind === 'variable' && symbol.data ? ofBytes(symbol.data.bytes) : undefined;
        return {
          type,
          storage: this.context.locatorOf(symbol)?.(this.activation) ?? literal ?? this.refuse(),
          offset: 0,
        };
      }
      case 'dereference':
        return { ...this.pointee(expression.pointer), type };
      case 'member': {
        const { storage, offset } = this.object(expression.object);
        return { type, storage, offset: offset + expression.member.offset, bitField: expression.member.bitField };
      }
      case 'load':
        return this.object(expression.object);
      case 'compound-literal': {
        const bytes = new Uint8Array(sizeOf(type));
        const storage = ofBytes(bytes);
        for (const { offset, bitField, value } of expression.initializer.stores)
          bytes.set(bytesToStore({ type: value.type, storage, offset, bitField }, this.object(value)), offset);
        return { type, storage, offset: 0 };
      }
      case 'conditional':
        return this.object(this.isTrue(expression.condition) ? expression.whenTrue : expression.whenFalse);
      case 'comma':
        this.object(expression.left);
        return this.object(expression.right);
      case 'assign':
        return this.store(this.object(expression.target), this.object(expression.value));
      case 'modify': {
        const { operator, operationType, isPostfix } = expression;
        const operand = this.scalar(expression.operand);
        const target = this.object(expression.target);
        const old = readScalar(target);
        this.store(
          target,
          valueObject(converted(operate(operator, converted(old, operationType), operand, operationType), type), type),
        );
        return isPostfix ? valueObject(old, type) : target;
      }
      default:
        return valueObject(this.scalar(expression), type);
    }
  }

  scalar(expression: Expression): Scalar {
    const { type } = expression;
    switch (expression.kind) {
      case 'integer':
      case 'float':
        return expression.value;
      case 'address': {
        const object = this.object(expression.object);
        const address = addressOf(object);
        if (address !== undefined) return BigInt(address);
        // If it is optimized out, that is the better thing to say.
        object.storage.read(object.offset, 0);
        throw new ExpressionError('the value is not in memory, so it has no address');
      }
      case 'convert':
        if (type.kind !== 'void') return converted(this.scalar(expression.operand), type);
        this.object(expression.operand);
        return 0n;
      case 'unary': {
        const operand = this.scalar(expression.operand);
        return converted(expression.operator === '-' ? -operand : ~operand, type);
      }
      case 'binary':
        return operate(expression.operator, this.scalar(expression.left), this.scalar(expression.right), type);
      case 'compare':
        return BigInt(compare(expression.operator, this.scalar(expression.left), this.scalar(expression.right)));
      case 'logical': {
        const left = this.isTrue(expression.left);
        return BigInt(left === (expression.operator === '&&') ? this.isTrue(expression.right) : left);
      }
      case 'pointer-add':
        return operate('+', this.scalar(expression.pointer), this.scalar(expression.offset), type);
      case 'call':
        throw new ExpressionError('the debugger does not call functions');
      case 'register':
      case 'label-address':
      case 'builtin':
      case 'statements':
      case 'invalid':
        return this.refuse();
      default:
        return readScalar(this.object(expression));
    }
  }

  isTrue(expression: Expression): boolean {
    return Boolean(this.scalar(expression));
  }

  /** An array in registers or in a bank is indexed without going through an address. */
  private pointee(pointer: Expression): CObject {
    if (pointer.kind === 'address') return this.object(pointer.object);
    if (pointer.kind === 'pointer-add') {
      const base = this.pointee(pointer.pointer);
      return { ...base, offset: base.offset + Number(this.scalar(pointer.offset)) };
    }
    return { type: VOID, storage: atPointer(this.context.session.target, BigInt(this.scalar(pointer))), offset: 0 };
  }

  private store(target: CObject, value: CObject): CObject {
    if (!this.assign) throw new ExpressionError("only the Debug Console changes values; to compare, write '=='");
    this.assign(target, bytesToStore(target, value));
    return target;
  }

  private refuse(): never {
    throw new ExpressionError('the debugger cannot evaluate this kind of expression');
  }
}
