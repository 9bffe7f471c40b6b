// What a C condition at one place comes to as a guard: integers and pointers in registers, the frame and plain memory.
import { registerNamed, REG } from '../../../chip/isa/registers';
import { sizeOf } from '../../../toolchain/c/common/layout';
import { isBool } from '../../../toolchain/c/common/type-rules';
import type { Type } from '../../../toolchain/c/common/types';
import type { Expression } from '../../../toolchain/c/frontend/ast';
import { isWithin, type FunctionPlace } from '../../../toolchain/debug-info/function-index';
import type { DebugVariable } from '../../../toolchain/object/debug-model';
import {
  guardedBinary,
  guardedConstant,
  guardedMemory,
  guardedRegister,
  guardedSigned,
  guardedUnary,
  type Guarded,
} from '../expressions/guards';
import type { CContext } from './context';
import { rowOf } from './unwind';

const isScalar = (type: Type) => (type.kind === 'integer' || type.kind === 'pointer') && sizeOf(type) <= 4;

/** As a value is converted to a type. */
function wrapped(value: Guarded | undefined, type: Type): Guarded | undefined {
  if (!value || !isScalar(type)) return undefined;
  const bits = 8 * sizeOf(type);
  const min = type.kind === 'integer' && type.isSigned ? -(2 ** (bits - 1)) : 0;
  const max = isBool(type) ? 1 : min + 2 ** bits - 1;
  if (value.min >= min && value.max <= max) return value;
  if (isBool(type)) return guardedBinary('!=', value, guardedConstant(0));
  if (min < 0) return guardedSigned(value, bits);
  const masked = guardedBinary('&', value, guardedConstant(max));
  return masked && { ...masked, max };
}

function longRegister(name: string | undefined): Guarded | undefined {
  const code = name === undefined ? REG.XSP : registerNamed(name)?.code;
  return code === undefined ? undefined : guardedRegister(code, 4);
}

export class CGuards {
  constructor(
    private readonly context: CContext,
    private readonly code: FunctionPlace,
  ) {}

  /** Undefined for what only the evaluator can work out. */
  of(expression: Expression): Guarded | undefined {
    const { type } = expression;
    if (!isScalar(type)) return undefined;
    switch (expression.kind) {
      case 'integer':
        return guardedConstant(Number(expression.value));
      case 'convert':
        return wrapped(this.of(expression.operand), type);
      case 'unary':
        return wrapped(guardedUnary(expression.operator, this.of(expression.operand)), type);
      case 'binary':
        // A count that is too large for a 16-bit int is an error, which must be reported.
        if (sizeOf(type) < 4 && (expression.operator === '<<' || expression.operator === '>>')) return undefined;
        return wrapped(guardedBinary(expression.operator, this.of(expression.left), this.of(expression.right)), type);
      case 'compare':
      case 'logical':
        return guardedBinary(expression.operator, this.of(expression.left), this.of(expression.right));
      case 'pointer-add':
        return wrapped(guardedBinary('+', this.of(expression.pointer), this.of(expression.offset)), type);
      case 'address':
        return wrapped(this.addressOf(expression.object), type);
      case 'load':
        return isBool(type) ? undefined : wrapped(this.load(expression.object), type);
      default:
        return undefined;
    }
  }

  private load(object: Expression): Guarded | undefined {
    const size = sizeOf(object.type);
    const local = this.localOf(object);
    const location = local && this.locationOf(local);
    if (location?.kind !== 'registers') return guardedMemory(this.addressOf(object), size);
    const register = location.registers.length === 1 ? registerNamed(location.registers[0]) : undefined;
    return register && register.size >= size ? guardedRegister(register.code, size) : undefined;
  }

  private addressOf(object: Expression): Guarded | undefined {
    if (object.kind === 'dereference') return this.of(object.pointer);
    if (object.kind === 'member') {
      const { offset, bitField } = object.member;
      return bitField ? undefined : guardedBinary('+', this.addressOf(object.object), guardedConstant(offset));
    }
    if (object.kind !== 'variable' || this.context.sfrOf(object)) return undefined;
    const local = this.localOf(object);
    if (local && local.location?.kind !== 'static') return this.addressInFrame(local);
    const storage = this.context.locatorOf(object.variable)?.(() => undefined);
    return storage?.address === undefined || storage.stored ? undefined : guardedConstant(storage.address);
  }

  private addressInFrame(local: DebugVariable): Guarded | undefined {
    const location = this.locationOf(local);
    const row = rowOf(this.code);
    if (location?.kind !== 'frame' || !row || (!row.register && row.offset + location.offset < 0)) return undefined;
    return guardedBinary('+', longRegister(row.register), guardedConstant(row.offset + location.offset));
  }

  private localOf(object: Expression): DebugVariable | undefined {
    if (object.kind !== 'variable') return undefined;
    return this.context.locals.find(({ variable }) => variable.name === object.variable.name)?.variable;
  }

  private locationOf({ location, ranges, isIndirect }: DebugVariable) {
    const { address, function: compiled } = this.code;
    if (isIndirect || address < compiled.bodyStart) return undefined;
    return location ?? ranges?.find((range) => isWithin(range, address))?.location;
  }
}
