import type { DebugType, TypeIndex } from '../../object/debug-model';
import type { Enumeration, RecordDefinition, Type } from './types';

/** Collects the `types` of a unit's debug information, each once. */
export class DebugTypeTable {
  readonly types: DebugType[] = [];
  private readonly byType = new Map<Type, TypeIndex>();
  private readonly byDefinition = new Map<RecordDefinition | Enumeration, TypeIndex>();
  private readonly byText = new Map<string, TypeIndex>();
  /** Records get their members afterwards, so that a long chain of them needs no deep recursion. */
  private readonly pending: RecordDefinition[] = [];

  indexOf(type: Type): TypeIndex {
    const index = this.qualified(type);
    for (let record = this.pending.pop(); record; record = this.pending.pop()) this.fill(record);
    return index;
  }

  private qualified(type: Type): TypeIndex {
    let index = this.byType.get(type);
    if (index !== undefined) return index;
    index = this.plain(type);
    if (type.typedefName) index = this.intern({ kind: 'typedef', name: type.typedefName, type: index });
    if (type.isVolatile) index = this.intern({ kind: 'volatile', type: index });
    if (type.isConst) index = this.intern({ kind: 'const', type: index });
    this.byType.set(type, index);
    return index;
  }

  private plain(type: Type): TypeIndex {
    switch (type.kind) {
      case 'void':
        return this.intern({ kind: 'void' });
      case 'float':
        return this.intern({ kind: 'float', name: type.name, size: type.size });
      case 'integer': {
        const base = this.intern({ kind: 'integer', name: type.name, size: type.size, isSigned: type.isSigned });
        return type.enumeration ? this.enumeration(type.enumeration, base) : base;
      }
      case 'pointer':
        return this.intern({ kind: 'pointer', target: this.qualified(type.target), size: type.size });
      case 'array':
        return this.intern({
          kind: 'array',
          element: this.qualified(type.element),
          length: type.length,
          lengthId: type.lengthVariable?.id,
        });
      case 'function':
        return this.intern({
          kind: 'function',
          result: this.qualified(type.result),
          parameters: type.hasPrototype ? type.parameters.map((parameter) => this.qualified(parameter)) : undefined,
          isVariadic: type.isVariadic || undefined,
        });
      case 'record':
        return this.byDefinition.get(type.record) ?? this.reserve(type.record);
    }
  }

  private intern(type: DebugType): TypeIndex {
    const text = JSON.stringify(type);
    if (!this.byText.has(text)) this.byText.set(text, this.types.push(JSON.parse(text) as DebugType) - 1);
    return this.byText.get(text)!;
  }

  private enumeration(enumeration: Enumeration, base: TypeIndex): TypeIndex {
    if (!this.byDefinition.has(enumeration)) {
      const constants = enumeration.constants.map(({ name, value }) => [name, String(value)] as const);
      this.byDefinition.set(enumeration, this.intern({ kind: 'enum', tag: enumeration.tag, base, constants }));
    }
    return this.byDefinition.get(enumeration)!;
  }

  private reserve(record: RecordDefinition): TypeIndex {
    const { keyword, tag, size, alignment } = record;
    const index = this.types.push({ kind: keyword, ...(tag ? { tag } : {}), size, alignment }) - 1;
    this.byDefinition.set(record, index);
    if (record.isComplete) this.pending.push(record);
    return index;
  }

  private fill(record: RecordDefinition): void {
    const members = record.members.map(({ name, type, offset, bitField }) => ({
      ...(name ? { name } : {}),
      type: this.qualified(type),
      offset,
      ...(bitField ? { bitField } : {}),
    }));
    Object.assign(this.types[this.byDefinition.get(record)!], { members });
  }
}
