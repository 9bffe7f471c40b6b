// Structs, unions and enumerations.
import { layOutRecord, sizeOf, type MemberDeclaration } from '../common/layout';
import { C_LIMITS } from '../common/limits';
import { fits } from '../common/numbers';
import { quotedType } from '../common/type-names';
import {
  hasFlexibleMember,
  isBool,
  isComplete,
  isVariablyModified,
  membersByName,
  withSign,
} from '../common/type-rules';
import type { Enumeration, IntegerType, RecordDefinition, RecordType, Type } from '../common/types';
import type { Token } from '../preprocessor/token';
import { parseAttributes, type Attributes } from './attributes';
import { declareName, parseStaticAssertion } from './declarations';
import { parseDeclarator } from './declarators';
import { parseIntegerConstant } from './expressions';
import type { Parser } from './parser';
import type { TaggedType } from './scope';
import { checkAlignas, parseSpecifiers, type Specifiers, warnOfImplicitInt } from './specifiers';

const keywordOf = (type: TaggedType) => (type.kind === 'record' ? type.record.keyword : 'enum');
const definitionOf = (type: TaggedType) => (type.kind === 'record' ? type.record : type.enumeration!);

/** Those whose braces are open. */
const beingDefined = new WeakSet<RecordDefinition | Enumeration>();

/** After the keyword: the type that the tag names, or a new one. */
function parseTag<T extends TaggedType>(p: Parser, keyword: Token, create: (tag: Token | undefined) => T): T {
  const tag = p.token.kind === 'identifier' ? p.advance() : undefined;
  if (!tag && !p.is('{')) p.expected(`a name or '{' after '${keyword.text}'`);
  const declares = p.is('{') || p.is(';');
  const known = tag && (declares ? p.scope.tags?.get(tag.text) : p.scope.lookUpTag(tag.text));
  if (known) {
    const definition = definitionOf(known);
    const note = { position: definition.position, message: 'the previous declaration is here' };
    if (keywordOf(known) !== keyword.text)
      p.reporter.error(tag, `'${tag.text}' is declared as '${keywordOf(known)} ${tag.text}'`, note);
    else if (p.is('{') && (definition.isComplete || beingDefined.has(definition)))
      p.reporter.error(tag, `redefinition of '${keyword.text} ${tag.text}'`, note);
    else return known as T;
  }
  const type = create(tag);
  if (tag && !known) (p.scope.tags ??= new Map()).set(tag.text, type);
  if (tag && p.scope.kind === 'prototype')
    p.reporter.warning(
      'visibility',
      tag,
      `'${keyword.text} ${tag.text}' is declared in a parameter list, and is not known outside it`,
    );
  if (p.scope === p.fileScope) p.unit.namedTypes.push(type);
  return type;
}

function parseWidth(p: Parser, type: Type, name: Token | undefined, at: Token): number | undefined {
  const width = parseIntegerConstant(p, 'the width of the bit-field');
  const bits = isBool(type) ? 1 : 8 * sizeOf(type);
  if (type.kind !== 'integer') p.reporter.error(at, `a bit-field cannot have the type ${quotedType(type)}`);
  else if (width === undefined) return undefined;
  else if (width < 0n || width > bits)
    p.reporter.error(at, `the width ${width} does not suit ${quotedType(type)}, which has ${bits} bits`);
  else if (width === 0n && name) p.reporter.error(at, 'a bit-field with a name cannot have the width 0');
  else return Number(width);
  return undefined;
}

/** As in GCC, a bit-field of an enumeration with no negative constant is unsigned, so that it can hold them all. */
function fieldType(p: Parser, type: Type): Type {
  if (type.kind !== 'integer' || !type.isSigned || !type.enumeration?.constants.every(({ value }) => value >= 0n))
    return type;
  return { ...type, ...withSign(type, false, p.target) };
}

function parseMember(p: Parser, specifiers: Specifiers): MemberDeclaration | undefined {
  const declarator = p.is(':') ? undefined : parseDeclarator(p, specifiers, 'named');
  const { name, type, attributes } = declarator ?? { ...specifiers, name: undefined };
  const position = name ?? p.token;
  const width = p.accept(':') && parseWidth(p, type, name, position);
  const { alignment, isPacked } = parseAttributes(p, { ...attributes });
  checkAlignas(p, specifiers, type, width === undefined ? undefined : 'a bit-field');
  if (isVariablyModified(type)) p.refuse(position, 'a variable-length array in a struct or a union');
  if (!isComplete(type) && type.kind !== 'array')
    return void p.reporter.error(
      position,
      `a member cannot have the ${type.kind === 'function' ? '' : 'incomplete '}type ${quotedType(type)}`,
    );
  return name || width !== undefined
    ? { name: name?.text, type: width ? fieldType(p, type) : type, position, width, alignment, isPacked }
    : undefined;
}

function parseMemberDeclaration(p: Parser, members: MemberDeclaration[]): void {
  if (p.is(';')) return p.reporter.extension(p.advance(), "a ';' that ends no declaration");
  if (p.is('_Static_assert')) return parseStaticAssertion(p);
  const specifiers = parseSpecifiers(p, false);
  const { type, start, attributes } = specifiers;
  if (p.token === start) p.expected('the type of a member');
  warnOfImplicitInt(p, specifiers);
  if (!p.is(';')) {
    do {
      const member = parseMember(p, specifiers);
      if (member) members.push(member);
    } while (p.accept(','));
  } else if (type.kind === 'record' && specifiers.hasTag && type.record.tag === undefined)
    members.push({ name: undefined, type, position: start, alignment: attributes.alignment });
  else p.reporter.warning('missing-declarations', start, 'the declaration does not declare a member');
  p.expectSemicolon('the member');
}

function checkMembers(p: Parser, record: RecordDefinition, members: readonly MemberDeclaration[]): void {
  const names = new Set<string>();
  if (members.every(({ name, width }) => name === undefined && width !== undefined))
    p.reporter.extension(p.previous, 'a struct or a union with no named member');
  members.forEach(({ name, type, position }, i) => {
    const inner = name === undefined && type.kind === 'record' ? membersByName(type.record).keys() : [];
    for (const each of name === undefined ? inner : [name]) {
      if (names.has(each)) p.reporter.error(position, `duplicate member '${each}'`);
      names.add(each);
    }
    if (record.keyword === 'struct' && hasFlexibleMember(type))
      p.reporter.extension(position, 'a member that has a flexible array member');
    if (!isComplete(type) && (i === 0 || i < members.length - 1 || record.keyword === 'union'))
      p.reporter.error(position, `the flexible array member '${name}' must be the last of several members of a struct`);
  });
}

export function parseRecord(p: Parser): RecordType {
  const at = p.advance();
  const keyword = at.text === 'union' ? 'union' : 'struct';
  const attributes = parseAttributes(p);
  const type = parseTag<RecordType>(p, at, (tag) => ({
    kind: 'record',
    record: { keyword, tag: tag?.text, position: tag ?? at, isComplete: false, members: [], size: 0, alignment: 1 },
  }));
  if (!p.is('{')) return type;
  const { record } = type;
  const { pack } = p.pragmas;
  record.position = p.previous;
  beingDefined.add(record);
  p.advance();
  const members: MemberDeclaration[] = [];
  while (!p.is('}') && !p.isAtEnd) p.recovering(() => parseMemberDeclaration(p, members));
  p.expect('}');
  const { isPacked, alignment } = parseTrailingAttributes(p, attributes);
  checkMembers(p, record, members);
  layOutRecord(record, members, { isPacked, alignment, pack }, p.target);
  if (record.size > C_LIMITS.objectBytes) p.fail(at, `the ${keyword} is too large`);
  return type;
}

/** Toshiba's keywords after the brace belong to the declaration, not to the type. */
function parseTrailingAttributes(p: Parser, attributes: Attributes): Attributes {
  return p.is('__attribute__') ? parseAttributes(p, attributes) : attributes;
}

/** GCC's choice in `ilp32`. cc900 was seen to take `int`. */
function holderOf(p: Parser, values: readonly bigint[], isPacked = false): IntegerType | undefined {
  const { target } = p;
  const prefersSigned = values.some((value) => value < 0n) || (target.abi === 'cc900' && !isPacked);
  return [1, 2, 4, 8]
    .filter((size) => isPacked || size >= target.int.size)
    .flatMap((size) => [target.integerOfSize(size, prefersSigned), target.integerOfSize(size, false)])
    .find((type) => values.every((value) => fits(value, type)));
}

export function parseEnum(p: Parser): IntegerType {
  const at = p.advance();
  const { int } = p.target;
  const attributes = parseAttributes(p);
  const type = parseTag<IntegerType>(p, at, (tag) => ({
    ...holderOf(p, [])!,
    enumeration: { tag: tag?.text, position: tag ?? at, constants: [], isComplete: false },
  }));
  const enumeration = type.enumeration!;
  if (!p.accept('{')) {
    if (!enumeration.isComplete) p.reporter.extension(at, "an 'enum' that is named before its definition");
    return type;
  }
  beingDefined.add(enumeration);
  let value = -1n;
  do {
    if (p.is('}') && enumeration.constants.length > 0) break;
    const name = p.expectIdentifier('the name of a constant');
    parseAttributes(p);
    value = (p.accept('=') && parseIntegerConstant(p, `the value of '${name.text}'`)) ?? value + 1n;
    if (!fits(value, int)) p.reporter.extension(name, "an enumeration constant that does not fit 'int'");
    enumeration.constants.push({ name: name.text, value });
    declareName(p, name, {
      kind: 'constant',
      value,
      type: fits(value, int) ? int : (holderOf(p, [value]) ?? int),
      position: name,
    });
  } while (p.accept(','));
  if (!p.accept('}')) p.expected("',' or '}'");
  const values = enumeration.constants.map((constant) => constant.value);
  const holder = holderOf(p, values, parseTrailingAttributes(p, attributes).isPacked);
  if (!holder) p.reporter.error(at, 'no integer type holds all the values of the enumeration');
  enumeration.isComplete = true;
  return Object.assign(type, holder);
}
