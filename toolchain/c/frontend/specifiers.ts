import { alignOf, type Target } from '../common/layout';
import { quotedType } from '../common/type-names';
import { isVariablyModified, pointerTo, qualified, VOID } from '../common/type-rules';
import type { Qualifiers, Type } from '../common/types';
import type { Token } from '../preprocessor/token';
import { addAttributes, checkedAlignment, parseAttributes, type Attributes } from './attributes';
import { valueOf } from './conversions';
import { parseTypeName } from './declarators';
import { hintFor, parseExpression, parseIntegerConstant } from './expressions';
import {
  ATTRIBUTE_WORDS,
  BASIC_TYPE_WORDS,
  DECLARATION_WORDS,
  QUALIFIER_WORDS,
  STORAGE_CLASSES,
  TYPE_WORDS,
  UNSUPPORTED_WORDS,
} from './keywords';
import { hasEffects } from './nodes';
import type { Parser } from './parser';
import { parseEnum, parseRecord } from './tagged-types';

export interface Specifiers {
  readonly start: Token;
  type: Type;
  /** No type was given. */
  isImplicitInt?: boolean;
  /** `__auto_type`. */
  isInferred?: boolean;
  /** A struct, union or enum is named or defined. */
  hasTag?: boolean;
  storage?: string;
  isInline?: boolean;
  /** `inline` or `_Noreturn`. */
  functionSpecifier?: Token;
  alignas?: Token;
  readonly attributes: Attributes;
}

const isTypedefName = (p: Parser, token: Token) =>
  token.kind === 'identifier' && p.scope.lookUp(token.text)?.kind === 'typedef';

export function startsTypeName(p: Parser, token: Token): boolean {
  return token.kind === 'keyword' ? TYPE_WORDS.has(token.text) : isTypedefName(p, token);
}

/** `name other`, where `name` is not declared, can only be meant as a type. */
export function isAtUnknownType(p: Parser): boolean {
  if (p.token.kind !== 'identifier' || p.scope.lookUp(p.token.text)) return false;
  const next = p.peek();
  if (next.kind === 'identifier') return !next.startsLine || !p.function;
  if (next.text !== '*') return QUALIFIER_WORDS.has(next.text) || (!p.function && ATTRIBUTE_WORDS.has(next.text));
  const after = p.peek(2);
  return !p.function || after.text === '*' || (after.kind === 'identifier' && !p.scope.lookUp(after.text));
}

export function startsDeclaration(p: Parser): boolean {
  let distance = 0;
  let token = p.token;
  while (token.text === '__extension__') token = p.peek(++distance);
  if (token.kind === 'keyword') return DECLARATION_WORDS.has(token.text);
  return (isTypedefName(p, token) && p.peek(distance + 1).text !== ':') || isAtUnknownType(p);
}

export function addQualifier(qualifiers: Qualifiers, word: string): Qualifiers {
  if (word === 'const') return { ...qualifiers, isConst: true };
  if (word === 'volatile') return { ...qualifiers, isVolatile: true };
  if (word === 'restrict') return { ...qualifiers, isRestrict: true };
  return { ...qualifiers, space: word === '__near' ? 'near' : word === '__tiny' ? 'tiny' : undefined };
}

function basicType(words: readonly string[], target: Target): Type | undefined {
  const signs: string[] = words.filter((word) => word === 'signed' || word === 'unsigned');
  const rest = words
    .filter((word) => !signs.includes(word))
    .sort()
    .join(' ');
  const pick = (signed: Type, unsigned: Type) =>
    signs.length > 1 ? undefined : signs[0] === 'unsigned' ? unsigned : signed;
  switch (rest) {
    case '':
    case 'int':
      return pick(target.int, target.unsignedInt);
    case 'char':
      return signs.length === 0 ? target.char : pick(target.signedChar, target.unsignedChar);
    case 'short':
    case 'int short':
      return pick(target.short, target.unsignedShort);
    case 'long':
    case 'int long':
      return pick(target.long, target.unsignedLong);
    case 'long long':
    case 'int long long':
      return pick(target.longLong, target.unsignedLongLong);
  }
  const others: Record<string, Type> = {
    void: VOID,
    _Bool: target.bool,
    float: target.float,
    double: target.double,
    'double long': target.longDouble,
  };
  return signs.length > 0 ? undefined : others[rest];
}

function parseTypeof(p: Parser): Type {
  p.advance();
  p.expect('(');
  const operand = startsTypeName(p, p.token) ? undefined : p.withoutEvaluation(() => parseExpression(p));
  const type = operand?.type ?? parseTypeName(p);
  if (operand && isVariablyModified(type) && hasEffects(operand)) p.pendingLengths.push(valueOf(p, operand));
  p.expect(')');
  return type;
}

function parseAlignas(p: Parser, specifiers: Specifiers): void {
  const at = (specifiers.alignas = p.advance());
  p.expect('(');
  const value = startsTypeName(p, p.token)
    ? BigInt(alignOf(parseTypeName(p), p.target))
    : parseIntegerConstant(p, 'the alignment');
  addAttributes(specifiers.attributes, { alignment: checkedAlignment(p, value, at) });
  p.expect(')');
}

/** A type that is more than keywords. Undefined if none starts here. */
function parseWholeType(p: Parser, specifiers: Specifiers): Type | undefined {
  switch (p.token.text) {
    case 'struct':
    case 'union':
    case 'enum':
      specifiers.hasTag = true;
      return p.is('enum') ? parseEnum(p) : parseRecord(p);
    case 'typeof':
      return parseTypeof(p);
    case '__builtin_va_list':
      return p.advance() && pointerTo(p.target.char);
    case '__auto_type':
      specifiers.isInferred = true;
      return p.advance() && p.target.int;
    default:
      return undefined;
  }
}

function parseTypedefName(p: Parser): Type | undefined {
  const { token } = p;
  const entity = p.scope.lookUp(token.text);
  if (entity?.kind === 'typedef') {
    p.hooks.onName?.(token, entity);
    p.advance();
    return entity.type;
  }
  if (!isAtUnknownType(p)) return undefined;
  const tagged = p.scope.lookUpTag(token.text);
  const keyword = tagged?.kind === 'record' ? tagged.record.keyword : 'enum';
  const types = [...p.scope.allNames()].filter((name) => p.scope.lookUp(name)?.kind === 'typedef');
  const hint = tagged ? `; did you mean '${keyword} ${token.text}'?` : hintFor(token.text, types);
  p.reporter.error(p.advance(), `unknown type name '${token.text}'${hint}`);
  // One error for each name is enough.
  const type = tagged ?? p.target.int;
  p.fileScope.entities.set(token.text, { kind: 'typedef', type, position: token });
  return type;
}

const pointsToObject = (type: Type): boolean =>
  type.kind === 'array' ? pointsToObject(type.element) : type.kind === 'pointer' && type.target.kind !== 'function';

/** A storage class and `inline` are errors unless `isDeclaration`. */
export function parseSpecifiers(p: Parser, isDeclaration: boolean): Specifiers {
  const specifiers: Specifiers = { start: p.token, type: p.target.int, attributes: {} };
  const words: string[] = [];
  let qualifiers: Qualifiers = {};
  let whole: Type | undefined;
  p.enter();
  for (;;) {
    const { token } = p;
    const { text } = token;
    if (token.kind !== 'keyword') {
      const named = token.kind === 'identifier' && !whole && words.length === 0 ? parseTypedefName(p) : undefined;
      if (!named) break;
      whole = named;
    } else if (BASIC_TYPE_WORDS.has(text)) {
      if (whole)
        p.fail(token, `'${text}' follows another type${specifiers.hasTag ? "; is a ';' missing before it?" : ''}`);
      words.push(p.advance().text);
    } else if (QUALIFIER_WORDS.has(text)) qualifiers = addQualifier(qualifiers, p.advance().text);
    else if (ATTRIBUTE_WORDS.has(text)) parseAttributes(p, specifiers.attributes);
    else if (STORAGE_CLASSES.has(text) || text === 'inline' || text === '_Noreturn') {
      p.advance();
      if (!STORAGE_CLASSES.has(text)) specifiers.functionSpecifier = token;
      if (!isDeclaration) p.reporter.error(token, `'${text}' is not allowed here`);
      else if (text === 'inline') specifiers.isInline = true;
      else if (text === '_Noreturn') specifiers.attributes.isNoReturn = true;
      else if (specifiers.storage) p.reporter.error(token, `'${text}' cannot be combined with '${specifiers.storage}'`);
      else specifiers.storage = text;
    } else if (text === '_Alignas') parseAlignas(p, specifiers);
    else if (UNSUPPORTED_WORDS.has(text)) p.refuse(token, UNSUPPORTED_WORDS.get(text)!);
    else if (!p.accept('__extension__')) {
      const type = parseWholeType(p, specifiers);
      if (!type) break;
      if (whole || words.length > 0) p.fail(token, `'${text}' follows another type; is a ';' missing before it?`);
      whole = type;
    }
  }
  p.leave();
  specifiers.isImplicitInt = !whole && words.length === 0;
  const type = whole ?? basicType(words, p.target) ?? p.fail(specifiers.start, `'${words.join(' ')}' is not a type`);
  if (qualifiers.isRestrict && !pointsToObject(type))
    p.reporter.error(specifiers.start, "'restrict' is only for pointers to objects");
  if (type.kind === 'function' && (qualifiers.isConst || qualifiers.isVolatile))
    p.reporter.extension(specifiers.start, 'a qualified function type');
  specifiers.type = qualified(type, qualifiers);
  return specifiers;
}

export function rejectFunctionSpecifiers(p: Parser, { functionSpecifier: word }: Specifiers): void {
  if (word) p.reporter.error(word, `'${word.text}' is only for functions`);
}

/** `forbidding` names what is declared, if that may have no `_Alignas`. */
export function checkAlignas(p: Parser, { alignas, attributes }: Specifiers, type: Type, forbidding?: string): void {
  if (!alignas) return;
  if (forbidding) p.reporter.error(alignas, `'_Alignas' is not allowed on ${forbidding}`);
  else if ((attributes.alignment ?? Infinity) < alignOf(type, p.target))
    p.reporter.error(alignas, `'_Alignas' cannot make the alignment less than that of ${quotedType(type)}`);
}

export function warnOfImplicitInt(p: Parser, specifiers: Specifiers): void {
  if (specifiers.isImplicitInt)
    p.reporter.warning('implicit-int', specifiers.start, "no type is given, so it is 'int'");
}
