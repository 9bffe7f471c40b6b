import type { Abi, COptions } from './options';
import type { Position } from './position';
import type { FloatType, IntegerName, IntegerType, Member, RecordDefinition, Type } from './types';

/** The types of one ABI. */
export class Target {
  readonly abi: Abi;
  /** No type needs more. */
  readonly maxAlignment: number;
  readonly fillsFromTopBit: boolean;
  readonly bool = integer('_Bool', 1, false);
  readonly char: IntegerType;
  readonly signedChar = integer('signed char', 1, true);
  readonly unsignedChar = integer('unsigned char', 1, false);
  readonly short = integer('short', 2, true);
  readonly unsignedShort = integer('unsigned short', 2, false);
  readonly int: IntegerType;
  readonly unsignedInt: IntegerType;
  readonly long = integer('long', 4, true);
  readonly unsignedLong = integer('unsigned long', 4, false);
  readonly longLong = integer('long long', 8, true);
  readonly unsignedLongLong = integer('unsigned long long', 8, false);
  readonly float: FloatType = { kind: 'float', name: 'float', size: 4 };
  readonly double: FloatType = { kind: 'float', name: 'double', size: 8 };
  readonly longDouble: FloatType;
  readonly size: IntegerType;
  readonly ptrdiff: IntegerType;
  readonly wchar: IntegerType;
  readonly char32: IntegerType;

  constructor(options: Pick<COptions, 'abi' | 'unsignedChar' | 'bitFieldsFromBitZero'>) {
    const isToshiba = options.abi === 'cc900';
    this.abi = options.abi;
    this.maxAlignment = isToshiba ? 2 : 4;
    this.fillsFromTopBit = isToshiba && !options.bitFieldsFromBitZero;
    this.char = integer('char', 1, !options.unsignedChar);
    this.int = integer('int', isToshiba ? 2 : 4, true);
    this.unsignedInt = integer('unsigned int', this.int.size, false);
    this.longDouble = { kind: 'float', name: 'long double', size: isToshiba ? 10 : 8 };
    this.size = this.unsignedInt;
    this.ptrdiff = isToshiba ? this.long : this.int;
    this.wchar = this.int;
    this.char32 = isToshiba ? this.unsignedLong : this.unsignedInt;
  }

  /** Each size has its `int`, if that is as large, so that `int32_t` prints with `%d` where it can. */
  integerOfSize(size: number, isSigned: boolean): IntegerType {
    const candidates = isSigned
      ? [this.int, this.signedChar, this.short, this.long]
      : [this.unsignedInt, this.unsignedChar, this.unsignedShort, this.unsignedLong];
    return candidates.find((type) => type.size === size) ?? (isSigned ? this.longLong : this.unsignedLongLong);
  }
}

function integer(name: IntegerName, size: IntegerType['size'], isSigned: boolean): IntegerType {
  return { kind: 'integer', name, size, isSigned };
}

/** 0 for an incomplete type and for a variable-length array; 1 for `void` and functions, as in GNU C. */
export function sizeOf(type: Type): number {
  switch (type.kind) {
    case 'void':
    case 'function':
      return 1;
    case 'array':
      return (type.length ?? 0) * sizeOf(type.element);
    case 'record':
      return type.record.size;
    default:
      return type.size;
  }
}

export function alignOf(type: Type, target: Target): number {
  if (type.alignment) return type.alignment;
  if (type.kind === 'array') return alignOf(type.element, target);
  if (type.kind === 'record') return type.record.alignment;
  return Math.min(sizeOf(type), target.maxAlignment);
}

export const alignUp = (value: number, alignment: number) => Math.ceil(value / alignment) * alignment;

export interface MemberDeclaration {
  readonly name: string | undefined;
  readonly type: Type;
  readonly position: Position;
  readonly width?: number;
  /** `_Alignas` or `aligned`. */
  readonly alignment?: number;
  readonly isPacked?: boolean;
}

export interface RecordOptions {
  readonly isPacked?: boolean;
  readonly alignment?: number;
  /** `#pragma pack`. */
  readonly pack?: number;
}

class RecordLayout {
  readonly members: Member[] = [];
  alignment = 1;
  /** The end of the longest member so far. */
  endBit = 0;
  private nextBit = 0;
  /** cc900: the unit that the last bit-field is in. */
  private unit: { offset: number; size: number; usedBits: number } | undefined;

  constructor(
    private readonly target: Target,
    private readonly options: RecordOptions,
  ) {}

  add(member: MemberDeclaration, isUnion: boolean): void {
    if (isUnion) {
      this.nextBit = 0;
      this.unit = undefined;
    }
    if (member.width === undefined) this.addPlain(member);
    else if (this.target.abi === 'cc900' && !this.isPacked(member)) this.addToshibaField(member, member.width);
    else this.addField(member, member.width);
    this.endBit = Math.max(this.endBit, this.nextBit);
  }

  private isPacked(member: MemberDeclaration): boolean {
    return Boolean(member.isPacked || this.options.isPacked);
  }

  private alignmentOf(member: MemberDeclaration, natural = alignOf(member.type, this.target)): number {
    const wanted = Math.max(this.isPacked(member) ? 1 : natural, member.alignment ?? 1);
    return Math.min(wanted, this.options.pack ?? Infinity);
  }

  private addPlain(member: MemberDeclaration): void {
    const { name, type, position } = member;
    // cc900 starts an array, and whatever follows it, at an even offset.
    const isEven = this.target.abi === 'cc900' && type.kind === 'array';
    const alignment = this.alignmentOf(member, Math.max(alignOf(type, this.target), isEven ? 2 : 1));
    const offset = alignUp(this.nextBit, 8 * alignment) / 8;
    this.members.push({ name, type, offset, position });
    this.nextBit = 8 * alignUp(offset + sizeOf(type), isEven ? Math.min(alignment, 2) : 1);
    this.alignment = Math.max(this.alignment, alignment);
    this.unit = undefined;
  }

  /** As GCC on System V: a field shares bytes with its neighbours, but spans no more units than its type does. */
  private addField(member: MemberDeclaration, width: number): void {
    const { name, type, position } = member;
    const size = sizeOf(type);
    const unitBits = 8 * alignOf(type, this.target);
    const isTight = this.isPacked(member) || this.options.pack !== undefined;
    const crosses = (this.nextBit % unitBits) + width > 8 * size;
    if (width === 0 || (crosses && !isTight)) this.nextBit = alignUp(this.nextBit, unitBits);
    if (member.alignment)
      this.nextBit = alignUp(this.nextBit, 8 * Math.min(member.alignment, this.options.pack ?? Infinity));
    if (name !== undefined) {
      const shift = this.nextBit % (isTight ? 8 : unitBits);
      const unitSize = isTight ? Math.ceil((shift + width) / 8) : size;
      const offset = (this.nextBit - shift) / 8;
      this.members.push({ name, type, offset, position, bitField: { width, shift, unitSize } });
      // Here `#pragma pack` wins over `packed`.
      const packed = this.options.pack && Math.min(this.options.pack, unitBits / 8);
      this.alignment = Math.max(this.alignment, packed ?? this.alignmentOf(member));
    }
    this.nextBit += width;
    this.unit = undefined;
  }

  /** Fields of one size share a unit of that size while they fit. */
  private addToshibaField(member: MemberDeclaration, width: number): void {
    const { name, type, position } = member;
    const size = sizeOf(type);
    if (width === 0) return void (this.unit = undefined);
    if (this.unit?.size !== size || this.unit.usedBits + width > 8 * size) {
      const alignment = this.alignmentOf(member);
      this.unit = { offset: alignUp(this.nextBit, 8 * alignment) / 8, size, usedBits: 0 };
      this.nextBit = 8 * (this.unit.offset + size);
      this.alignment = Math.max(this.alignment, alignment);
    }
    const { offset, usedBits } = this.unit;
    const shift = this.target.fillsFromTopBit ? 8 * size - usedBits - width : usedBits;
    if (name !== undefined)
      this.members.push({ name, type, offset, position, bitField: { width, shift, unitSize: size } });
    this.unit.usedBits += width;
  }
}

/**
 * A store to a bit-field rewrites its whole unit. So the unit is cut down to the field's own bytes where it would reach
 * past the record, or into another member, which an interrupt may change meanwhile.
 */
function withSafeUnits(members: readonly Member[], record: RecordDefinition): Member[] {
  let plainEnd = 0;
  let nextPlain = 0;
  return members.map((member, i) => {
    const { bitField, offset } = member;
    const isStruct = record.keyword === 'struct';
    if (!bitField) {
      if (isStruct) plainEnd = offset + sizeOf(member.type);
      return member;
    }
    while (nextPlain <= i || members[nextPlain]?.bitField) nextPlain++;
    const limit = (isStruct ? members[nextPlain]?.offset : undefined) ?? record.size;
    if (offset >= plainEnd && offset + bitField.unitSize <= limit) return member;
    const { width } = bitField;
    const shift = bitField.shift % 8;
    const unit = { width, shift, unitSize: Math.ceil((shift + width) / 8) };
    return { ...member, offset: offset + (bitField.shift >> 3), bitField: unit };
  });
}

/** Gives the members their places, and completes the record. */
export function layOutRecord(
  record: RecordDefinition,
  members: readonly MemberDeclaration[],
  options: RecordOptions,
  target: Target,
): void {
  const layout = new RecordLayout(target, options);
  for (const member of members) layout.add(member, record.keyword === 'union');
  const isEven = target.abi === 'cc900' && !options.isPacked && options.pack !== 1;
  record.alignment = Math.max(layout.alignment, options.alignment ?? 1, isEven ? 2 : 1);
  record.size = alignUp(Math.ceil(layout.endBit / 8), record.alignment);
  record.members = withSafeUnits(layout.members, record);
  record.isComplete = true;
}
