import type { Target } from './layout';
import { bitsOf } from './numbers';
import type {
  ArrayType,
  FloatType,
  FunctionType,
  IntegerType,
  Member,
  PointerType,
  Qualifiers,
  RecordDefinition,
  Type,
  VoidType,
} from './types';

export const VOID: VoidType = { kind: 'void' };

export const pointerTo = (target: Type): PointerType => ({ kind: 'pointer', target, size: 4 });

export const arrayOf = (element: Type, length: number | undefined): ArrayType => ({ kind: 'array', element, length });

export const isArithmetic = (type: Type): type is IntegerType | FloatType =>
  type.kind === 'integer' || type.kind === 'float';

export const isScalar = (type: Type): type is IntegerType | FloatType | PointerType =>
  isArithmetic(type) || type.kind === 'pointer';

export const isBool = (type: Type) => type.kind === 'integer' && type.name === '_Bool';

export function isComplete(type: Type): boolean {
  switch (type.kind) {
    case 'void':
    case 'function':
      return false;
    case 'array':
      return type.length !== undefined || type.lengthVariable !== undefined;
    case 'record':
      return type.record.isComplete;
    case 'integer':
      return type.enumeration?.isComplete ?? true;
    default:
      return true;
  }
}

export function hasFlexibleMember(type: Type): boolean {
  const last = type.kind === 'record' ? type.record.members.at(-1) : undefined;
  return last !== undefined && !isComplete(last.type);
}

export function hasVariableSize(type: Type): boolean {
  return type.kind === 'array' && (type.lengthVariable !== undefined || hasVariableSize(type.element));
}

export function isVariablyModified(type: Type): boolean {
  if (type.kind === 'pointer') return isVariablyModified(type.target);
  return type.kind === 'array' && (type.lengthVariable !== undefined || isVariablyModified(type.element));
}

// Types that are built on each other have exponentially many paths, so the answers for records and functions are kept.
const constRecords = new WeakMap<RecordDefinition, boolean>();
const compatibleFunctions = new WeakMap<FunctionType, WeakSet<FunctionType>>();
const compositeFunctions = new WeakMap<FunctionType, WeakMap<FunctionType, FunctionType>>();

/** Of a complete type: whether it, or any part of it, is `const`. */
export function hasConstMember(type: Type): boolean {
  if (type.kind === 'array') return hasConstMember(type.element);
  if (type.isConst || type.kind !== 'record') return Boolean(type.isConst);
  const { record } = type;
  if (!constRecords.has(record))
    constRecords.set(
      record,
      record.members.some((member) => hasConstMember(member.type)),
    );
  return constRecords.get(record)!;
}

export function qualifiersOf(type: Type): Qualifiers {
  return type.kind === 'array' ? qualifiersOf(type.element) : type;
}

const isQualified = (qualifiers: Qualifiers) =>
  Boolean(qualifiers.isConst || qualifiers.isVolatile || qualifiers.isRestrict || qualifiers.space);

export function qualified(type: Type, added: Qualifiers): Type {
  if (!isQualified(added) || type.kind === 'function') return type;
  if (type.kind === 'array') return { ...type, element: qualified(type.element, added) };
  return {
    ...type,
    isConst: type.isConst || added.isConst,
    isVolatile: type.isVolatile || added.isVolatile,
    isRestrict: type.isRestrict || added.isRestrict,
    space: type.space ?? added.space,
  };
}

const unqualifiedTypes = new WeakMap<Type, Type>();

export function unqualified<T extends Type>(type: T): T {
  if (type.kind === 'array')
    return isQualified(qualifiersOf(type)) ? { ...type, element: unqualified(type.element) } : type;
  if (!isQualified(type)) return type;
  let plain = unqualifiedTypes.get(type);
  if (!plain) {
    const { isConst, isVolatile, isRestrict, space, ...rest } = type as Type;
    unqualifiedTypes.set(type, (plain = rest));
  }
  return plain as T;
}

const RANKS = ['_Bool', 'char', 'short', 'int', 'long', 'long long'];
const rankByName = new Map<string, number>(
  RANKS.flatMap((name, rank) => ['', 'signed ', 'unsigned '].map((sign) => [sign + name, rank] as const)),
);
const rankOf = (type: IntegerType) => rankByName.get(type.name)!;

export function withSign(type: IntegerType, isSigned: boolean, target: Target): IntegerType {
  const types = isSigned
    ? [target.signedChar, target.short, target.int, target.long, target.longLong]
    : [target.unsignedChar, target.unsignedShort, target.unsignedInt, target.unsignedLong, target.unsignedLongLong];
  return types[Math.max(rankOf(type) - 1, 0)];
}

/** The integer promotions. The result has no `typedef` name and is no `enum`. */
export function promoted(type: IntegerType, target: Target): IntegerType {
  if (type === target.int) return type;
  if (rankOf(type) >= rankOf(target.int)) return withSign(type, type.isSigned, target);
  return type.isSigned || type.size < target.int.size ? target.int : target.unsignedInt;
}

/** The default argument promotions. */
export function promotedArgument(type: Type, target: Target): Type {
  if (type.kind === 'integer') return promoted(type, target);
  return type.kind === 'float' && type.name === 'float' ? target.double : type;
}

/** The usual arithmetic conversions. */
export function commonType(
  a: IntegerType | FloatType,
  b: IntegerType | FloatType,
  target: Target,
): IntegerType | FloatType {
  if (a.kind === 'float' || b.kind === 'float')
    return [target.longDouble, target.double].find(({ name }) => a.name === name || b.name === name) ?? target.float;
  if (a.bits || b.bits) return bitsOf(a) > bitsOf(b) || (bitsOf(a) === bitsOf(b) && b.isSigned) ? a : b;
  const left = promoted(a, target);
  const right = promoted(b, target);
  if (left === right) return left;
  const [lower, higher] = rankOf(left) < rankOf(right) ? [left, right] : [right, left];
  return higher.isSigned && !lower.isSigned && higher.size === lower.size ? withSign(higher, false, target) : higher;
}

export function areCompatible(a: Type, b: Type, target: Target): boolean {
  if (a === b) return true;
  const haveSameQualifiers =
    !a.isConst === !b.isConst && !a.isVolatile === !b.isVolatile && !a.isRestrict === !b.isRestrict;
  if (!haveSameQualifiers) return false;
  switch (a.kind) {
    case 'void':
      return b.kind === 'void';
    case 'integer':
      if (b.kind !== 'integer' || a.name !== b.name) return false;
      return !a.enumeration || !b.enumeration || a.enumeration === b.enumeration;
    case 'float':
      return b.kind === 'float' && a.name === b.name;
    case 'pointer':
      return b.kind === 'pointer' && a.size === b.size && areCompatible(a.target, b.target, target);
    case 'array':
      if (b.kind !== 'array' || !areCompatible(a.element, b.element, target)) return false;
      return a.length === undefined || b.length === undefined || a.length === b.length;
    case 'function':
      if (b.kind !== 'function') return false;
      if (compatibleFunctions.get(a)?.has(b)) return true;
      if (!areCompatibleFunctions(a, b, target)) return false;
      compatibleFunctions.set(a, (compatibleFunctions.get(a) ?? new WeakSet()).add(b));
      return true;
    case 'record':
      return b.kind === 'record' && a.record === b.record;
  }
}

export const areCompatibleUnqualified = (a: Type, b: Type, target: Target) =>
  areCompatible(unqualified(a), unqualified(b), target);

export const haveSameConvention = (a: FunctionType, b: FunctionType) =>
  (a.convention === 'adecl') === (b.convention === 'adecl');

function areCompatibleFunctions(a: FunctionType, b: FunctionType, target: Target): boolean {
  if (!haveSameConvention(a, b) || !areCompatibleUnqualified(a.result, b.result, target)) return false;
  if (a.hasPrototype && b.hasPrototype) {
    if (a.isVariadic !== b.isVariadic || a.parameters.length !== b.parameters.length) return false;
    return a.parameters.every((parameter, i) => areCompatible(parameter, b.parameters[i], target));
  }
  const { parameters, isVariadic } = a.hasPrototype ? a : b;
  return !isVariadic && parameters.every((type) => areCompatible(type, promotedArgument(type, target), target));
}

/** Of two compatible types. */
export function compositeType(a: Type, b: Type): Type {
  if (a === b) return a;
  if (a.kind === 'pointer' && b.kind === 'pointer') return { ...a, target: compositeType(a.target, b.target) };
  if (a.kind === 'array' && b.kind === 'array')
    return { ...(a.length === undefined && isComplete(b) ? b : a), element: compositeType(a.element, b.element) };
  if (a.kind !== 'function' || b.kind !== 'function') return a;
  const known = compositeFunctions.get(a) ?? new WeakMap<FunctionType, FunctionType>();
  if (!known.has(b)) compositeFunctions.set(a, known.set(b, compositeFunction(a, b)));
  return known.get(b)!;
}

function compositeFunction(a: FunctionType, b: FunctionType): FunctionType {
  const full = a.hasPrototype ? a : b;
  return {
    ...full,
    result: compositeType(a.result, b.result),
    parameters: full.parameters.map((type, i) => compositeType(type, b.parameters[i] ?? type)),
    isInterrupt: a.isInterrupt || b.isInterrupt,
    registerBank: a.registerBank ?? b.registerBank,
  };
}

const memberPaths = new WeakMap<RecordDefinition, Map<string, Member[]>>();

/** For each name in a complete record, the anonymous members that lead to it, and then itself. */
export function membersByName(record: RecordDefinition): ReadonlyMap<string, readonly Member[]> {
  let paths = memberPaths.get(record);
  if (paths) return paths;
  paths = new Map();
  for (const member of record.members) {
    if (member.name !== undefined) paths.set(member.name, [member]);
    else if (member.type.kind === 'record')
      for (const [name, path] of membersByName(member.type.record)) paths.set(name, [member, ...path]);
  }
  memberPaths.set(record, paths);
  return paths;
}
