import { quotedType } from '../common/type-names';
import {
  areCompatibleUnqualified,
  isComplete,
  pointerTo,
  promotedArgument,
  qualified,
  unqualified,
  VOID,
} from '../common/type-rules';
import type { FloatType, Type } from '../common/types';
import type { Token } from '../preprocessor/token';
import type { Builtin, Expression, Lvalue } from './ast';
import { expandBuiltin, hasExpansion } from './builtin-expansions';
import { externalFunction, parseArguments } from './calls';
import { bitFieldWidth, convertAsAssigned, integerValueOf, isLvalue, valueOf } from './conversions';
import { parseTypeName } from './declarators';
import { parseAssignment, parseExpression, parseIntegerConstant } from './expressions';
import { libraryTypeOf, headerOf } from './library';
import * as make from './nodes';
import { memberAccess, subscript } from './operators';
import type { Parser } from './parser';
import { literalIn } from './strings';

const PREFIX = '__builtin_';
const REGISTERS_BY_SIZE: readonly [number, RegExp][] = [
  [4, /^__(X(?:WA|BC|DE|HL|I[XYZ]|SP)|DMA[SD][0-7])$/],
  [2, /^__(WA|BC|DE|HL|I[XYZ]|SP|SR|DMAC[0-7]|INTNEST)$/],
  [1, /^__([WABCDEHL]|DMAM[0-7])$/],
];

/** Toshiba's `__XHL` and the like. */
export function registerVariable(p: Parser, name: Token): Expression | undefined {
  const size = REGISTERS_BY_SIZE.find(([, pattern]) => pattern.test(name.text))?.[0];
  if (!size || !p.function) return undefined;
  p.function.hasAssembly = true;
  const type = qualified(p.target.integerOfSize(size, false), { isVolatile: true });
  return { kind: 'register', type, position: name, register: name.text.slice(2) };
}

export function parseCounted(p: Parser, at: Token, min: number, max = min): Expression[] {
  const given = parseArguments(p);
  if (given.length < min || given.length > max)
    p.fail(at, `'${at.text}' takes ${min} argument${min === 1 ? '' : 's'}, not ${given.length}`);
  return given;
}

function builtin(name: Builtin['name'], type: Type, position: Token, ...given: Expression[]): Expression {
  return { kind: 'builtin', type, position, name, arguments: given };
}

function vaList(p: Parser, at: Token, list: Expression): Lvalue {
  if (isLvalue(list) && list.type.kind === 'pointer') return list;
  return p.fail(list.position, `'${at.text}' needs a 'va_list', not ${quotedType(list.type)}`);
}

function vaStart(p: Parser, at: Token): Expression {
  const [list] = parseCounted(p, at, 1, 2);
  if (!p.function?.symbol.type.isVariadic) return p.invalid(at, "'va_start' is used in a function with no '...'");
  return builtin('va_start', VOID, at, make.address(vaList(p, at, list)));
}

function vaArg(p: Parser, at: Token): Expression {
  p.expect('(');
  const list = make.address(vaList(p, at, parseAssignment(p)));
  p.expect(',');
  const type = unqualified(parseTypeName(p));
  p.expect(')');
  if (!isComplete(type) || type.kind === 'array')
    return p.invalid(at, `an argument cannot have the type ${quotedType(type)}`);
  const passed = promotedArgument(type, p.target);
  if (areCompatibleUnqualified(type, passed, p.target))
    return make.after(p.takePendingLengths(), builtin('va_arg', type, at, list));
  p.reporter.warning('varargs', at, `${quotedType(type)} is passed through '...' as ${quotedType(passed)}`);
  return make.convert(builtin('va_arg', passed, at, list), type);
}

function offsetOf(p: Parser, at: Token): Expression {
  p.expect('(');
  const type = parseTypeName(p);
  const dot = p.expect(',').replacedBy('punctuator', '.');
  let object: Expression = make.dereference(make.integer(0n, pointerTo(type), at), type);
  do {
    object = memberAccess(p, dot, object, p.expectIdentifier('the name of a member'));
    while (p.is('[')) {
      const bracket = p.advance();
      const index = parseExpression(p);
      object = p.withoutEvaluation(() => subscript(p, bracket, object, index, true));
      p.expect(']');
    }
  } while (p.accept('.'));
  p.expect(')');
  if (bitFieldWidth(object) !== undefined) return p.invalid(at, "'offsetof' of a bit-field");
  return isLvalue(object) ? make.convert(make.address(object), p.target.size, at) : object;
}

function typesCompatible(p: Parser, at: Token): Expression {
  const [a, b] = ['(', ','].map((before) => p.expect(before) && parseTypeName(p));
  p.expect(')');
  return make.integer(Number(areCompatibleUnqualified(a, b, p.target)), p.target.int, at);
}

function chooseExpression(p: Parser): Expression {
  p.expect('(');
  const chosen = (parseIntegerConstant(p, 'the condition') ?? 1n) === 0n ? 1 : 0;
  const choices = [0, 1].map((i) => p.expect(',') && p.withoutEvaluation(() => parseAssignment(p), i !== chosen));
  p.expect(')');
  return choices[chosen];
}

function isConstant(p: Parser, at: Token): Expression {
  const [operand] = p.withoutEvaluation(() => parseCounted(p, at, 1));
  const isKnown = operand.kind === 'integer' || operand.kind === 'float' || literalIn(operand) !== undefined;
  return make.integer(Number(isKnown), p.target.int, at);
}

/** GCC's numbers for the kinds of type. */
function classifyType(p: Parser, at: Token): Expression {
  const [{ type }] = p.withoutEvaluation(() => parseCounted(p, at, 1));
  const record = type.kind === 'record' && type.record.keyword === 'union' ? 13 : 12;
  const classes = { void: 0, integer: 1, pointer: 5, array: 5, function: 5, float: 8, record };
  return make.integer(classes[type.kind], p.target.int, at);
}

/** The first argument as `type`. The others are hints, and are only evaluated. */
function hinted(p: Parser, at: Token, type: Type): Expression {
  const [value, ...hints] = parseCounted(p, at, 1, 3).map((argument) => valueOf(p, argument));
  return make.after(hints.filter(make.hasEffects), make.convert(value, type));
}

function ofCurrentFrame(name: 'frame_address' | 'return_address'): Parse {
  return (p, at) => {
    const level = integerValueOf(p, parseCounted(p, at, 1)[0], 'the level');
    return level ? p.refuse(at, `'${at.text}' of another frame`) : builtin(name, pointerTo(VOID), at);
  };
}

function allocate(p: Parser, at: Token): Expression {
  const size = convertAsAssigned(p, parseCounted(p, at, 1)[0], p.target.size, 'passing an argument of type');
  if (p.function) p.function.hasDynamicStack = true;
  return builtin('alloca', pointerTo(VOID), at, size);
}

const plain =
  (name: Builtin['name']): Parse =>
  (p, at) =>
    builtin(name, VOID, at, ...parseCounted(p, at, 0));

function floatConstants(name: string, value: number, count: number): [string, Parse][] {
  const of =
    (typeOf: (p: Parser) => FloatType): Parse =>
    (p, at) => {
      parseCounted(p, at, count);
      return { kind: 'float', type: typeOf(p), position: at, value };
    };
  return [
    [name, of((p) => p.target.double)],
    [`${name}f`, of((p) => p.target.float)],
    [`${name}l`, of((p) => p.target.longDouble)],
  ];
}

type Parse = (p: Parser, at: Token) => Expression;

/** By their names after `__builtin_`. */
const BUILTINS = new Map<string, Parse>([
  ['va_start', vaStart],
  ['va_arg', vaArg],
  ['va_end', (p, at) => make.discard(make.load(vaList(p, at, parseCounted(p, at, 1)[0])))],
  [
    'va_copy',
    (p, at) => {
      const [to, from] = parseCounted(p, at, 2);
      return make.discard(make.assign(vaList(p, at, to), convertAsAssigned(p, from, to.type, 'assigning to')));
    },
  ],
  ['offsetof', offsetOf],
  ['types_compatible_p', typesCompatible],
  ['choose_expr', chooseExpression],
  ['constant_p', isConstant],
  ['classify_type', classifyType],
  ['expect', (p, at) => hinted(p, at, p.target.long)],
  ['expect_with_probability', (p, at) => hinted(p, at, p.target.long)],
  ['assume_aligned', (p, at) => hinted(p, at, pointerTo(VOID))],
  ['extract_return_addr', (p, at) => hinted(p, at, pointerTo(VOID))],
  ['prefetch', (p, at) => hinted(p, at, VOID)],
  [
    'object_size',
    (p, at) => {
      const kind = integerValueOf(p, p.withoutEvaluation(() => parseCounted(p, at, 2))[1], 'the kind') ?? 0n;
      return make.integer(kind < 2n ? -1 : 0, p.target.size, at);
    },
  ],
  ['alloca', allocate],
  ['unreachable', plain('unreachable')],
  ['trap', plain('trap')],
  ['frame_address', ofCurrentFrame('frame_address')],
  ['return_address', ofCurrentFrame('return_address')],
  ...floatConstants('inf', Infinity, 0),
  ...floatConstants('huge_val', Infinity, 0),
  ...floatConstants('nan', NaN, 1),
]);

/** These are built in unless the program declares them. */
const WITHOUT_PREFIX = new Map<string, Parse>([
  ['__EI', plain('enable_interrupts')],
  ['__DI', plain('disable_interrupts')],
  ['alloca', allocate],
]);

export function isBuiltin(name: string): boolean {
  const short = name.slice(PREFIX.length);
  return name.startsWith(PREFIX) && (BUILTINS.has(short) || hasExpansion(short) || headerOf(short) !== undefined);
}

/** After the name. Undefined if that is no builtin. */
export function parseBuiltin(p: Parser, at: Token): Expression | undefined {
  if (/^__(?:sync|atomic)_/.test(at.text) && p.is('(')) return p.refuse(at, `the atomic builtin '${at.text}'`);
  if (!at.text.startsWith(PREFIX)) return p.is('(') ? WITHOUT_PREFIX.get(at.text)?.(p, at) : undefined;
  const name = at.text.slice(PREFIX.length);
  const parse = BUILTINS.get(name);
  if (parse) return parse(p, at);
  if (hasExpansion(name)) return expandBuiltin(p, name, at);
  const type = libraryTypeOf(p, name, at);
  if (!type) return p.scope.lookUp(at.text) ? undefined : p.refuse(at, `the builtin '${at.text}'`);
  const symbol = externalFunction(p, name, at);
  symbol.isReferenced = true;
  return { kind: 'function', type, position: at, function: symbol };
}
