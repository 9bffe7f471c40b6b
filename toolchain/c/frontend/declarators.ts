import { sizeOf } from '../common/layout';
import { C_LIMITS } from '../common/limits';
import type { Variable } from '../common/symbols';
import { quotedType } from '../common/type-names';
import {
  arrayOf,
  hasFlexibleMember,
  isComplete,
  pointerTo,
  qualified,
  qualifiersOf,
  unqualified,
} from '../common/type-rules';
import type { Qualifiers, Type } from '../common/types';
import type { Token } from '../preprocessor/token';
import type { Expression } from './ast';
import { parseAttributes, withTypeAttributes, type Attributes } from './attributes';
import { valueOf } from './conversions';
import { declareName } from './declarations';
import { parseAssignment } from './expressions';
import { ATTRIBUTE_WORDS, DECLARATION_WORDS, QUALIFIER_WORDS } from './keywords';
import * as make from './nodes';
import type { Parser } from './parser';
import { Scope } from './scope';
import {
  addQualifier,
  isAtUnknownType,
  parseSpecifiers,
  rejectFunctionSpecifiers,
  type Specifiers,
  startsDeclaration,
  startsTypeName,
  warnOfImplicitInt,
} from './specifiers';
import { parseText } from './strings';

/** What a function's definition needs of its parameter list. */
export interface ParameterList {
  readonly scope: Scope;
  readonly parameters: Variable[];
  /** An old-style list has only names. */
  readonly names: Token[];
  /** The lengths of arrays in it, and the hidden variables that hold them. */
  readonly lengths: Expression[];
  readonly locals: Variable[];
  hasPrototype: boolean;
  isVariadic: boolean;
  /** A `[*]` in it. */
  unspecifiedLength?: Token;
}

export interface Declarator {
  readonly name: Token | undefined;
  readonly type: Type;
  /** With those of the specifiers. */
  readonly attributes: Attributes;
  /** If it declares a function. */
  readonly parameterList: ParameterList | undefined;
  /** From inside the brackets of an array parameter. */
  readonly arrayQualifiers: Qualifiers | undefined;
  readonly unspecifiedLength: Token | undefined;
}

type Derivation = { readonly at: Token } & (
  | { readonly kind: 'pointer'; readonly qualifiers: Qualifiers }
  | {
      readonly kind: 'array';
      readonly length: Expression | '*' | undefined;
      readonly qualifiers: Qualifiers | undefined;
    }
  | { readonly kind: 'function'; readonly list: ParameterList }
);

/** A parameter may have a name or none. */
type Naming = 'named' | 'abstract' | 'parameter';

function parseQualifiers(p: Parser, attributes: Attributes): Qualifiers {
  let qualifiers: Qualifiers = {};
  while (parseAttributes(p, attributes) && QUALIFIER_WORDS.has(p.token.text))
    qualifiers = addQualifier(qualifiers, p.advance().text);
  return qualifiers;
}

/** In a declarator that needs no name, `(` may also open a parameter list. */
function opensDeclarator(p: Parser, naming: Naming): boolean {
  if (naming === 'named') return true;
  const next = p.peek();
  if (next.kind === 'keyword') return ATTRIBUTE_WORDS.has(next.text) || !DECLARATION_WORDS.has(next.text);
  if (next.kind === 'identifier') return naming === 'parameter' && !startsTypeName(p, next);
  return next.text !== ')' && next.text !== '...';
}

/** Adds to `derivations` from the name outwards, and gives the name. */
function parseDerivations(
  p: Parser,
  naming: Naming,
  derivations: Derivation[],
  attributes: Attributes,
): Token | undefined {
  p.enter();
  const pointers: Derivation[] = [];
  parseAttributes(p, attributes);
  while (p.is('*')) pointers.push({ kind: 'pointer', at: p.advance(), qualifiers: parseQualifiers(p, attributes) });
  let name: Token | undefined;
  if (p.token.kind === 'identifier' && naming !== 'abstract') name = p.advance();
  else if (p.is('(') && opensDeclarator(p, naming)) {
    p.advance();
    name = parseDerivations(p, naming, derivations, attributes);
    p.expect(')');
  } else if (naming === 'named') p.expected('a name');
  while (p.is('[') || p.is('(')) {
    const at = p.advance();
    derivations.push(at.text === '[' ? parseArray(p, at) : { kind: 'function', at, list: parseParameterList(p) });
  }
  if (derivations.length + pointers.length > C_LIMITS.nesting)
    p.reporter.overLimit(p.token, 'the type is nested too deeply', C_LIMITS.nesting);
  derivations.push(...pointers.reverse());
  p.leave();
  return name;
}

function parseArray(p: Parser, at: Token): Derivation {
  const leadingStatic = p.accept('static');
  const written = parseQualifiers(p, {});
  const staticWord = leadingStatic ?? p.accept('static');
  const qualifiers = p.previous === at ? undefined : written;
  const isUnspecified = p.is('*') && p.peek().text === ']' && p.advance();
  const length = isUnspecified ? '*' : p.is(']') ? undefined : valueOf(p, parseAssignment(p));
  if (staticWord && typeof length !== 'object') p.reporter.error(staticWord, "'static' in brackets needs a size");
  p.expect(']');
  return { kind: 'array', at, length, qualifiers };
}

/** Arrays and functions become pointers. */
export function newParameter(p: Parser, specifiers: Specifiers, declarator: Declarator): Variable {
  const { name, type, arrayQualifiers = {} } = declarator;
  const { storage, start } = specifiers;
  if (storage && storage !== 'register') p.reporter.error(start, `a parameter cannot be '${storage}'`);
  if (specifiers.alignas) p.reporter.error(specifiers.alignas, "'_Alignas' is not allowed on a parameter");
  rejectFunctionSpecifiers(p, specifiers);
  const adjusted =
    type.kind === 'array'
      ? qualified(pointerTo(type.element), arrayQualifiers)
      : type.kind === 'function'
        ? pointerTo(type)
        : type;
  const parameter = p.newVariable(name?.text ?? '', adjusted, 'automatic', name ?? start);
  parameter.isParameter = true;
  parameter.isRegister = storage === 'register';
  if (type.kind === 'array') p.unit.arrayParameters.add(parameter);
  if (name) declareName(p, name, parameter);
  return parameter;
}

function parseParameters(p: Parser, list: ParameterList): void {
  if (p.token.kind === 'identifier' && !startsTypeName(p, p.token) && !isAtUnknownType(p)) {
    do list.names.push(p.expectIdentifier('the name of a parameter'));
    while (p.accept(','));
    return;
  }
  list.hasPrototype = true;
  do {
    if (list.parameters.length > 0 && p.accept('...')) return void (list.isVariadic = true);
    if (!startsDeclaration(p)) p.expected('the type of a parameter');
    const specifiers = parseSpecifiers(p, true);
    warnOfImplicitInt(p, specifiers);
    const declarator = parseDeclarator(p, specifiers, 'parameter');
    list.unspecifiedLength ??= declarator.unspecifiedLength;
    if (declarator.type.kind !== 'void') list.parameters.push(newParameter(p, specifiers, declarator));
    else if (declarator.name || list.parameters.length > 0 || !p.is(')'))
      p.reporter.error(specifiers.start, "a parameter cannot have the type 'void'");
    else if (specifiers.storage || declarator.type.isConst || declarator.type.isVolatile)
      p.reporter.error(specifiers.start, "the 'void' of an empty parameter list must stand alone");
  } while (p.accept(','));
}

/** After the opening parenthesis. */
function parseParameterList(p: Parser): ParameterList {
  const scope = new Scope('prototype', p.scope);
  const list: ParameterList = {
    scope,
    parameters: [],
    names: [],
    lengths: [],
    locals: [],
    hasPrototype: false,
    isVariadic: false,
  };
  if (!p.is(')')) withinParameters(p, list, () => parseParameters(p, list));
  p.expect(')');
  return list;
}

export function withinParameters(p: Parser, list: ParameterList, parse: () => void): void {
  const { locals, pendingLengths } = p;
  p.locals = list.locals;
  p.pendingLengths = list.lengths;
  p.inScope(list.scope, parse);
  p.locals = locals;
  p.pendingLengths = pendingLengths;
}

function deriveArray(p: Parser, element: Type, length: Expression | '*' | undefined, at: Token): Type {
  if (!isComplete(element)) {
    p.reporter.error(
      at,
      `an array cannot have elements of the ${element.kind === 'function' ? '' : 'incomplete '}type ${quotedType(element)}`,
    );
    return arrayOf(p.target.int, 1);
  }
  if (hasFlexibleMember(element)) p.reporter.extension(at, 'an array of structs with a flexible array member');
  if (length === undefined) return arrayOf(element, undefined);
  if (length === '*' && p.scope.kind !== 'prototype') p.reporter.error(at, "'[*]' is only for a prototype");
  else if (length !== '*' && length.type.kind !== 'integer')
    p.reporter.error(length.position, 'the size of the array is not an integer');
  else if (length !== '*' && length.kind === 'integer') {
    if (length.value === 0n) p.reporter.extension(length.position, 'an array of size 0');
    if (length.value < 0n) p.reporter.error(length.position, 'the size of the array is negative');
    else if (Number(length.value) * Math.max(1, sizeOf(element)) > C_LIMITS.objectBytes)
      p.reporter.error(length.position, 'the array is too large');
    else return arrayOf(element, Number(length.value));
  } else if (length === '*' || length.kind !== 'invalid') {
    if (p.scope.kind !== 'file') {
      const lengthVariable = p.newTemporary(p.target.size, at);
      lengthVariable.isArrayLength = true;
      if (length !== '*')
        p.pendingLengths.push(make.assign(make.use(lengthVariable, at), make.convert(length, p.target.size)));
      return { kind: 'array', element, length: undefined, lengthVariable };
    }
    p.reporter.error(at, 'the size of an array outside a function must be a constant');
  }
  return arrayOf(element, 1);
}

const POINTER_SIZES = { tiny: 1, near: 2, far: 4 } as const;

function derive(p: Parser, type: Type, derivation: Derivation): Type {
  if (derivation.kind === 'array') return deriveArray(p, type, derivation.length, derivation.at);
  if (derivation.kind === 'pointer' && derivation.qualifiers.isRestrict && type.kind === 'function')
    p.reporter.error(derivation.at, "'restrict' is only for pointers to objects");
  if (derivation.kind === 'pointer')
    return qualified(
      { kind: 'pointer', target: type, size: POINTER_SIZES[qualifiersOf(type).space ?? 'far'] },
      derivation.qualifiers,
    );
  const isAllowed = type.kind !== 'array' && type.kind !== 'function';
  if (!isAllowed)
    p.reporter.error(derivation.at, `a function cannot return ${type.kind === 'array' ? 'an array' : 'a function'}`);
  const { parameters, hasPrototype, isVariadic } = derivation.list;
  const result = isAllowed ? unqualified(type) : p.target.int;
  return {
    kind: 'function',
    result,
    parameters: parameters.map((parameter) => unqualified(parameter.type)),
    hasPrototype,
    isVariadic,
  };
}

export function parseDeclarator(p: Parser, specifiers: Specifiers, naming: Naming): Declarator {
  const start = p.token;
  const attributes = { ...specifiers.attributes };
  const derivations: Derivation[] = [];
  const name = parseDerivations(p, naming, derivations, attributes);
  if (naming === 'named' && p.accept('asm')) {
    p.expect('(');
    attributes.assemblyName = parseText(p);
    p.expect(')');
  }
  parseAttributes(p, attributes);
  const [nearest] = derivations as (Derivation | undefined)[];
  for (const derivation of derivations) {
    if (derivation.kind === 'array' && derivation.qualifiers && (derivation !== nearest || naming !== 'parameter'))
      p.reporter.error(derivation.at, "'static' and qualifiers in brackets are only for an array parameter");
    if (
      derivation.kind === 'function' &&
      derivation.list.names.length > 0 &&
      (derivation !== nearest || naming !== 'named')
    )
      p.reporter.error(derivation.list.names[0], 'parameters without types are only for the definition of a function');
  }
  const type = derivations.reduceRight((inner, derivation) => derive(p, inner, derivation), specifiers.type);
  return {
    name,
    type: withTypeAttributes(p, type, attributes, name ?? start),
    attributes,
    parameterList: nearest?.kind === 'function' ? nearest.list : undefined,
    arrayQualifiers: nearest?.kind === 'array' ? nearest.qualifiers : undefined,
    unspecifiedLength: derivations.find((derivation) => derivation.kind === 'array' && derivation.length === '*')?.at,
  };
}

export function parseTypeName(p: Parser): Type {
  if (!startsTypeName(p, p.token)) p.expected('a type');
  const specifiers = parseSpecifiers(p, false);
  warnOfImplicitInt(p, specifiers);
  if (specifiers.alignas) p.reporter.error(specifiers.alignas, "'_Alignas' is not allowed in the name of a type");
  const {
    type,
    attributes: { alignment },
  } = parseDeclarator(p, specifiers, 'abstract');
  return alignment ? { ...type, alignment } : type;
}
