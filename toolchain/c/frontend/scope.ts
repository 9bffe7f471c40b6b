import type { Position } from '../common/position';
import type { FunctionSymbol, Label, Variable } from '../common/symbols';
import type { IntegerType, RecordType, Type } from '../common/types';

export interface Typedef {
  readonly kind: 'typedef';
  readonly type: Type;
  readonly position: Position;
}

export interface EnumConstant {
  readonly kind: 'constant';
  readonly value: bigint;
  readonly type: IntegerType;
  readonly position: Position;
}

export type Entity = Variable | FunctionSymbol | Typedef | EnumConstant;

/** A struct, a union or an enumeration. */
export type TaggedType = RecordType | IntegerType;

/** What lies around a scope: another scope, or the debugger's view of a program. */
export interface Names {
  lookUp(name: string): Entity | undefined;
  lookUpTag(tag: string): TaggedType | undefined;
  /** For suggestions. */
  allNames(): Iterable<string>;
}

export class Scope implements Names {
  readonly entities = new Map<string, Entity>();
  tags: Map<string, TaggedType> | undefined;
  /** From `__label__`. */
  labels: Map<string, Label> | undefined;
  /** Those that it defines, in order. */
  readonly variables: Variable[] = [];

  constructor(
    readonly kind: 'file' | 'block' | 'prototype',
    readonly outer?: Names,
  ) {}

  lookUp(name: string): Entity | undefined {
    return this.entities.get(name) ?? this.outer?.lookUp(name);
  }

  lookUpTag(tag: string): TaggedType | undefined {
    return this.tags?.get(tag) ?? this.outer?.lookUpTag(tag);
  }

  lookUpLabel(name: string): Label | undefined {
    return this.labels?.get(name) ?? (this.outer instanceof Scope ? this.outer.lookUpLabel(name) : undefined);
  }

  *allNames(): Iterable<string> {
    yield* this.entities.keys();
    if (this.outer) yield* this.outer.allNames();
  }
}
