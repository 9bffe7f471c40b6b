import type { Position } from '../common/position';
import type { FunctionSymbol } from '../common/symbols';
import type { FunctionType, Type } from '../common/types';
import type { Token } from '../preprocessor/token';
import { parseIntegerConstant } from './expressions';
import { ATTRIBUTE_WORDS } from './keywords';
import type { Parser } from './parser';
import { isSectionName } from './pragmas';
import { parseText } from './strings';

/** GNU attributes, and Toshiba's keywords that work like them. */
export interface Attributes extends Pick<FunctionType, 'convention' | 'isInterrupt' | 'registerBank'> {
  alignment?: number;
  isPacked?: boolean;
  section?: string;
  isWeak?: boolean;
  isKept?: boolean;
  mayBeUnused?: boolean;
  needsResultUsed?: boolean;
  isNoReturn?: boolean;
  returnsTwice?: boolean;
  isNaked?: boolean;
  isGnuInline?: boolean;
  inlining?: FunctionSymbol['inlining'];
  format?: FunctionSymbol['format'];
  alias?: string;
  /** The name of the function. */
  cleanup?: Token;
  assemblyName?: string;
  /** The end of the warning for each use. */
  deprecation?: string;
  /** From `mode`. */
  integerSize?: number;
  ioAddress?: number;
}

const MAX_ALIGNMENT = 0x10000;
const MAX_ADDRESS = 0xffffff;

const FLAGS = new Map<string, Attributes>(
  Object.entries({
    packed: { isPacked: true },
    weak: { isWeak: true },
    noinit: { section: 'noinit' },
    used: { isKept: true, mayBeUnused: true },
    retain: { isKept: true },
    unused: { mayBeUnused: true },
    warn_unused_result: { needsResultUsed: true },
    noreturn: { isNoReturn: true },
    returns_twice: { returnsTwice: true },
    naked: { isNaked: true, inlining: 'never' },
    gnu_inline: { isGnuInline: true },
    always_inline: { inlining: 'always' },
    noinline: { inlining: 'never' },
    noipa: { inlining: 'never' },
    interrupt: { isInterrupt: true },
    interrupt_handler: { isInterrupt: true },
    cdecl: { convention: 'cdecl' },
  } satisfies Record<string, Attributes>),
);

/** Promises and hints: a program means the same without them. */
const HINTS = new Set(
  `access alloc_align alloc_size artificial assume_aligned cold common const designated_init error externally_visible
  fallthrough flatten format_arg hot leaf malloc may_alias no_icf no_instrument_function no_reorder no_sanitize
  no_sanitize_address no_stack_protector noclone nocommon nonnull nonstring nothrow optimize pure returns_nonnull
  sentinel visibility warning gcc_struct`.split(/\s+/),
);

/** Ignoring these would change what the program does. */
const UNSUPPORTED = new Set(
  `constructor destructor ext_vector_type ifunc ms_struct persistent scalar_storage_order transparent_union
  vector_size weakref at address`.split(/\s+/),
);

const MODE_SIZES = new Map(Object.entries({ QI: 1, byte: 1, HI: 2, SI: 4, word: 4, pointer: 4, DI: 8 }));

const bare = (name: string) => name.replace(/^__(.+)__$/, '$1');
const isWord = ({ kind }: Token) => kind === 'identifier' || kind === 'keyword';

export function isKnownAttribute(name: string): boolean {
  return FLAGS.has(bare(name)) || HINTS.has(bare(name)) || WITH_ARGUMENTS.has(bare(name));
}

export function checkedAlignment(p: Parser, value: bigint | undefined, at: Position): number | undefined {
  if (value === undefined || value === 0n) return undefined;
  if (value > 0n && value <= MAX_ALIGNMENT && (value & (value - 1n)) === 0n) return Number(value);
  return void p.reporter.error(at, `the alignment ${value} is not a power of 2 up to ${MAX_ALIGNMENT}`);
}

function parseFormat(p: Parser): Attributes {
  const style = bare(p.advance().text).replace('gnu_', '');
  const [position, firstArgument] = [1, 2].map(
    () => p.expect(',') && Number(parseIntegerConstant(p, 'the position') ?? 0),
  );
  return (style === 'printf' || style === 'scanf') && position > 0
    ? { format: { style, position, firstArgument } }
    : {};
}

function parseSection(p: Parser, at: Token): Attributes {
  const section = parseText(p);
  return isSectionName(section) ? { section } : p.fail(at, `'${section}' is not a valid name for a section`);
}

function parseMode(p: Parser, at: Token): Attributes {
  const mode = bare(p.advance().text);
  return { integerSize: MODE_SIZES.get(mode) ?? p.refuse(at, `the mode '${mode}'`) };
}

const WITH_ARGUMENTS = new Map<string, (p: Parser, at: Token) => Attributes>([
  ['aligned', (p, at) => ({ alignment: checkedAlignment(p, parseIntegerConstant(p, 'the alignment'), at) })],
  ['section', parseSection],
  ['alias', (p) => ({ alias: parseText(p) })],
  ['cleanup', (p) => ({ cleanup: p.expectIdentifier('the name of a function') })],
  ['deprecated', (p) => ({ deprecation: `: ${parseText(p)}` })],
  ['format', parseFormat],
  ['mode', parseMode],
]);

function skipArguments(p: Parser): void {
  if (!p.accept('(')) return;
  for (let depth = 1; depth > 0; p.advance()) {
    if (p.isAtEnd || p.is(';')) p.expected("')'");
    depth += Number(p.is('(')) - Number(p.is(')'));
  }
}

function parseAttribute(p: Parser): Attributes {
  const at = p.advance();
  const name = bare(at.text);
  if (UNSUPPORTED.has(name)) p.refuse(at, `the attribute '${name}'`);
  const parse = WITH_ARGUMENTS.get(name);
  if (!parse) {
    if (!isKnownAttribute(name)) p.reporter.warning('attributes', at, `the unknown attribute '${name}' is ignored`);
    skipArguments(p);
    return FLAGS.get(name) ?? {};
  }
  if (name === 'aligned' && !p.is('(')) return { alignment: p.target.maxAlignment };
  if (name === 'deprecated' && !p.is('(')) return { deprecation: '' };
  p.expect('(');
  const attributes = parse(p, at);
  p.expect(')');
  return attributes;
}

function parseNumberInBrackets(p: Parser, at: Token, min: number, max: number): number {
  p.expect('(');
  const value = Number(parseIntegerConstant(p, `the operand of '${at.text}'`) ?? 0);
  p.expect(')');
  if (value < min || value > max) p.reporter.error(at, `'${at.text}' takes a number from ${min} to ${max}`);
  return value;
}

export function addAttributes(into: Attributes, added: Attributes): void {
  const alignment = Math.max(into.alignment ?? 0, added.alignment ?? 0);
  Object.assign(into, added, alignment ? { alignment } : {});
}

/** Any number of them, none included. */
export function parseAttributes(p: Parser, into: Attributes = {}): Attributes {
  while (p.token.kind === 'keyword' && ATTRIBUTE_WORDS.has(p.token.text)) {
    const at = p.advance();
    if (at.text === '__interrupt') addAttributes(into, { isInterrupt: true });
    else if (at.text === '__regbank')
      addAttributes(into, { isInterrupt: true, registerBank: parseNumberInBrackets(p, at, -1, 3) });
    else if (at.text === '__io') into.ioAddress = parseNumberInBrackets(p, at, 0, MAX_ADDRESS);
    else if (at.text !== '__attribute__')
      addAttributes(into, { convention: at.text === '__adecl' ? 'adecl' : 'cdecl' });
    else {
      p.expect('(');
      p.expect('(');
      do if (isWord(p.token)) addAttributes(into, parseAttribute(p));
      while (p.accept(','));
      p.expect(')');
      p.expect(')');
    }
  }
  return into;
}

/** Why `__adecl` cannot pass this function's arguments or result. */
export function adeclObstacle({ isVariadic, result }: FunctionType): string | undefined {
  if (isVariadic) return 'take variable arguments';
  return result.kind === 'float' || result.kind === 'record'
    ? 'return a floating number, a struct or a union'
    : undefined;
}

function withFunctionAttributes(p: Parser, type: Type, attributes: Attributes, at: Position): Type {
  if (type.kind === 'pointer') return { ...type, target: withFunctionAttributes(p, type.target, attributes, at) };
  if (type.kind === 'array') return { ...type, element: withFunctionAttributes(p, type.element, attributes, at) };
  if (type.kind !== 'function') {
    p.reporter.error(
      at,
      `'${attributes.convention ? `__${attributes.convention}` : '__interrupt'}' is only for functions`,
    );
    return type;
  }
  const { convention = type.convention, isInterrupt = type.isInterrupt, registerBank = type.registerBank } = attributes;
  const obstacle = convention === 'adecl' && adeclObstacle(type);
  if (obstacle) p.reporter.error(at, `an '__adecl' function cannot ${obstacle}`);
  if (isInterrupt && (type.parameters.length > 0 || type.result.kind !== 'void'))
    p.reporter.error(at, "an interrupt function takes no parameters and returns 'void'");
  return { ...type, convention, isInterrupt, registerBank };
}

/** Applies those attributes that change a declared type. Those of a function go to the one nearest the name. */
export function withTypeAttributes(p: Parser, type: Type, attributes: Attributes, at: Position): Type {
  if (attributes.convention || attributes.isInterrupt) return withFunctionAttributes(p, type, attributes, at);
  if (!attributes.integerSize || type.kind !== 'integer') return type;
  const { name, size } = p.target.integerOfSize(attributes.integerSize, type.isSigned);
  return { ...type, name, size };
}
