import type { DebugType, DebugUnit, TypeIndex } from '../../object/debug-model';
import { alignOf, Target } from './layout';
import type { Position } from './position';
import type { Variable } from './symbols';
import { arrayOf, qualified, qualifiersOf, VOID } from './type-rules';
import type { FloatType, IntegerName, IntegerType, RecordDefinition, RecordType, Type } from './types';

/** The position of what has none in any source. */
export const NOWHERE: Position = {
  source: { path: '<debugger>', text: '', encoding: 'utf-8', isBuiltIn: false },
  line: 1,
  column: 1,
  length: 0,
  expansion: undefined,
};

/** A variable whose place only the debugger knows. */
export function restoredVariable(name: string, type: Type, target: Target): Variable {
  const flags = { isReferenced: false, isDefined: true, isAddressTaken: false };
  const alignment = alignOf(type, target);
  return {
    kind: 'variable',
    name,
    id: 0,
    position: NOWHERE,
    linkage: 'none',
    type,
    storage: 'static',
    alignment,
    ...flags,
  };
}

type DebugRecord = DebugType & { kind: 'struct' | 'union' };

/** The reverse of `DebugTypeTable`: a unit's types, as the front end takes them. */
export class RestoredTypes {
  readonly target: Target;
  private readonly restored = new Map<TypeIndex, Type>();

  /** `complete` gives another unit's definition of a struct that this one only names. */
  constructor(
    private readonly unit: Pick<DebugUnit, 'types' | 'abi' | 'unsignedChar'>,
    private readonly complete: (keyword: string, tag: string) => Type | undefined = () => undefined,
  ) {
    this.target = new Target(unit);
  }

  at(index: TypeIndex): Type {
    if (!this.restored.has(index)) {
      // A type that is built on itself can only come from a damaged file.
      this.restored.set(index, VOID);
      this.restored.set(index, this.restore(this.unit.types.at(index) ?? { kind: 'void' }));
    }
    return this.restored.get(index)!;
  }

  private restore(type: DebugType): Type {
    switch (type.kind) {
      case 'void':
        return VOID;
      case 'integer':
        return { ...type, name: type.name as IntegerName, size: type.size as IntegerType['size'] };
      case 'float':
        return type as FloatType;
      case 'enum': {
        const constants = type.constants.map(([name, value]) => ({ name, value: BigInt(value) }));
        const base = this.at(type.base);
        const enumeration = { tag: type.tag, position: NOWHERE, constants, isComplete: true };
        return { ...(base.kind === 'integer' ? base : this.target.int), enumeration };
      }
      case 'pointer':
        return { kind: 'pointer', target: this.at(type.target), size: type.size as 1 | 2 | 4 };
      case 'array': {
        const array = arrayOf(this.at(type.element), type.length);
        if (type.lengthId === undefined) return array;
        const length = restoredVariable('', this.target.size, this.target);
        return { ...array, lengthVariable: { ...length, id: type.lengthId, isArrayLength: true } };
      }
      case 'function':
        return {
          kind: 'function',
          result: this.at(type.result),
          parameters: (type.parameters ?? []).map((parameter) => this.at(parameter)),
          hasPrototype: type.parameters !== undefined,
          isVariadic: type.isVariadic ?? false,
        };
      case 'struct':
      case 'union':
        return (!type.members && type.tag ? this.complete(type.kind, type.tag) : undefined) ?? this.record(type);
      case 'typedef':
        return { ...this.at(type.type), typedefName: type.name };
      case 'const':
      case 'volatile': {
        const inner = this.at(type.type);
        return qualified(inner, { ...qualifiersOf(inner), [type.kind === 'const' ? 'isConst' : 'isVolatile']: true });
      }
    }
  }

  /** Its members are restored when they are first asked for, since they may lead back to it. */
  private record({ kind, tag, size, alignment, members }: DebugRecord): RecordType {
    let known: RecordDefinition['members'] | undefined;
    const restoreMembers = () =>
      (members ?? []).map(({ name, type, offset, bitField }) => ({
        name,
        type: this.at(type),
        offset,
        bitField,
        position: NOWHERE,
      }));
    const record = {
      keyword: kind,
      tag,
      position: NOWHERE,
      isComplete: members !== undefined,
      size,
      alignment,
      get members() {
        return (known ??= restoreMembers());
      },
    };
    return { kind: 'record', record };
  }
}
