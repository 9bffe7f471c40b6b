import { addressH } from '../../../base/hex';
import { suggestion } from '../../../base/suggest';
import { registerNamed } from '../../../chip/isa/registers';
import { isAddress } from '../../../chip/memory-map';
import { sfrNamed, SFRS } from '../../../chip/sfr/table';
import type { Edit } from '../core/target';
import { guardedBinary, guardedConstant, guardedMemory, guardedSigned, guardedUnary } from './guards';
import { ExpressionError, parseExpression, type Node } from './parse';
import {
  checkWithin,
  elementSizeOf,
  memoryValue,
  namedValue,
  sfrMeant,
  sfrValue,
  storedPlus,
  type ExpressionScope,
  type LiveValue,
} from './values';

export interface CompiledExpression extends LiveValue {
  readonly text: string;
  /** The registers, memory and counters that it reads, as they are written: for saying why a check failed. */
  readonly parts: ReadonlyMap<string, LiveValue>;
}

type Get = () => number;

const SIZES = new Map([
  ['byte', 1],
  ['word', 2],
  ['long', 4],
]);

function divisor(value: number): number {
  if (value === 0) throw new ExpressionError('division by zero');
  return value;
}

const equal = (a: Get, b: Get) => () => Number(a() === b());
const unequal = (a: Get, b: Get) => () => Number(a() !== b());
const BINARY: Record<string, (a: Get, b: Get) => Get> = {
  '||': (a, b) => () => Number(a() !== 0 || b() !== 0),
  '&&': (a, b) => () => Number(a() !== 0 && b() !== 0),
  '==': equal,
  '=': equal,
  '!=': unequal,
  '<>': unequal,
  '<': (a, b) => () => Number(a() < b()),
  '<=': (a, b) => () => Number(a() <= b()),
  '>': (a, b) => () => Number(a() > b()),
  '>=': (a, b) => () => Number(a() >= b()),
  '|': (a, b) => () => (a() | b()) >>> 0,
  '^': (a, b) => () => (a() ^ b()) >>> 0,
  '&': (a, b) => () => (a() & b()) >>> 0,
  '<<': (a, b) => () => (a() * 2 ** b()) >>> 0,
  '>>': (a, b) => () => Math.floor(a() / 2 ** Math.max(b(), 0)),
  '+': (a, b) => () => a() + b(),
  '-': (a, b) => () => a() - b(),
  '*': (a, b) => () => a() * b(),
  '/': (a, b) => () => Math.trunc(a() / divisor(b())),
  '%': (a, b) => () => a() % divisor(b()),
};
const UNARY: Record<string, (a: Get) => Get> = {
  '+': (a) => a,
  '-': (a) => () => 0 - a(),
  '~': (a) => () => ~a() >>> 0,
  '!': (a) => () => Number(a() === 0),
};

function signed({ get, guarded, bits = 32 }: LiveValue): LiveValue {
  return { get: () => (get() << (32 - bits)) >> (32 - bits), guarded: guardedSigned(guarded, bits) };
}

const isSum = (node: Node): node is Node & { kind: 'binary' } =>
  node.kind === 'binary' && (node.operator === '+' || node.operator === '-');
const firstTerm = (node: Node): Node => (isSum(node) ? firstTerm(node.left) : node);
const isPointer = (node: Node) => node.kind === 'name' && registerNamed(node.text)?.size === 4;

const BANK = /^bank(\d+)$/i;
const WIDTHS = new Set(['8', '16', '24']);

function memoryNamed({ target }: ExpressionScope, name: string) {
  const { memories } = target;
  return memories.find((part) => part.name === name) ?? memories.find((part) => part.name === name.toLowerCase());
}

class Compiler {
  readonly parts = new Map<string, LiveValue>();

  constructor(
    private readonly scope: ExpressionScope,
    private readonly root: Node,
  ) {}

  /** In an address, the name of an SFR stands for where it is, as in the assembler. */
  compile(node: Node, inAddress = false): LiveValue {
    switch (node.kind) {
      case 'number':
        return { get: () => node.value, guarded: guardedConstant(node.value) };
      case 'name':
        return this.name(node.text, inAddress);
      case 'group':
        return this.compile(node.inner, inAddress);
      case 'unary': {
        const { get, guarded } = this.compile(node.operand, inAddress);
        return { get: UNARY[node.operator](get), guarded: guardedUnary(node.operator, guarded) };
      }
      case 'binary': {
        const left = this.compile(node.left, inAddress);
        const right = this.compile(node.right, inAddress);
        const isIndex = inAddress && node.operator === '+' && isPointer(node.left) && right.isRegister;
        const operand = isIndex ? signed(right) : right;
        const get = BINARY[node.operator](left.get, operand.get);
        const guarded = guardedBinary(node.operator, left.guarded, operand.guarded);
        const base = isSum(node) && left.address === undefined && !right.stored ? left.stored : undefined;
        return { get, guarded, stored: storedPlus(base, () => get() - left.get()) };
      }
      case 'stored':
        return this.stored(node);
      case 'brackets':
        return this.brackets(node, inAddress);
    }
  }

  private name(name: string, inAddress: boolean): LiveValue {
    const sfr = inAddress ? sfrMeant(this.scope, name) : undefined;
    if (sfr) return { get: () => sfr.address, sfr };
    const value = namedValue(this.scope, name);
    if (!value) throw this.unknown(name);
    if (!value.symbol) this.parts.set(name, value);
    return value;
  }

  private stored({ memory, operand }: Node & { kind: 'stored' }): LiveValue {
    const { target } = this.scope;
    const { get } = this.compile(operand, true);
    const part = memoryNamed(this.scope, memory);
    if (part) return { get, stored: () => checkWithin(target, { memory: part.name, offset: get() }, 1) };
    const bank = Number(BANK.exec(memory)![1]);
    const stored = () => {
      const at = target.locateInBank(get(), bank);
      if (typeof at === 'string') throw new ExpressionError(at);
      return at;
    };
    return { get, stored };
  }

  private unknown(name: string): ExpressionError {
    const owner = sfrNamed(name.split('.')[0]);
    const fields = owner?.fields.map((field) => field.name).join(', ');
    if (owner && fields)
      return new ExpressionError(`'${name}' is not known; the fields of ${owner.name} are ${fields}`);
    const names = [...this.scope.symbols.all, ...SFRS].map((known) => known.name);
    return new ExpressionError(`'${name}' is not a register, symbol or SFR${suggestion(name, names)}`);
  }

  private brackets(node: Node & { kind: 'brackets' }, inAddress: boolean): LiveValue {
    const { name, inner } = node;
    if (name === 'signed') return signed(this.compile(inner));
    const size = name === undefined ? undefined : SIZES.get(name);
    if (name !== undefined && !size) throw new ExpressionError(`'${name}' is not one of byte, word, long and signed`);
    if (!size && !this.isAddress(inner, node === this.root)) return this.compile(inner, inAddress);
    const value = this.memory(inner, size);
    this.parts.set(node.text, value);
    return value;
  }

  /** Whether the assembler would take it for one. Other brackets only group. */
  private isAddress(node: Node, isWhole: boolean): boolean {
    if (node.kind === 'unary') return node.operator === '-' && isPointer(node.operand);
    const base = firstTerm(node);
    if (isPointer(base) || base.kind === 'stored') return true;
    const isName = base.kind === 'name' && (sfrMeant(this.scope, base.text) ?? this.compile(base).symbol) !== undefined;
    return isName || (base.kind === 'number' && (base === node || isWhole));
  }

  private memory(node: Node, givenSize: number | undefined): LiveValue {
    const { target, symbols } = this.scope;
    if (node.kind === 'unary' && node.operator === '-' && isPointer(node.operand)) {
      const pointer = this.compile(node.operand).get;
      return memoryValue(target, () => pointer() - (givenSize ?? 1), givenSize ?? 1);
    }
    const address = this.compile(node, true);
    const stored = address.address ? undefined : address.stored;
    // The CPU ignores the top byte of a pointer, but a number that is written out means what it says.
    if (!stored && this.isConstant(node) && !isAddress(address.get())) throw this.outOfReach(address.get());
    const isFixed = node.kind === 'number' || address.symbol !== undefined;
    const sfr =
      address.sfr ?? (isFixed && isAddress(address.get()) ? this.scope.target.facts.sfrAt(address.get()) : undefined);
    if (sfr?.address === address.get() && (givenSize ?? sfr.size) === sfr.size) return sfrValue(target, sfr);
    const base = firstTerm(node);
    const label = base.kind === 'name' ? symbols.named(base.text, this.scope.near) : undefined;
    const size = givenSize ?? (label ? elementSizeOf(label) : 1);
    const guarded = stored ? undefined : guardedMemory(address.guarded, size);
    return { ...memoryValue(target, address.get, size, stored), guarded };
  }

  private isConstant(node: Node): boolean {
    if (node.kind === 'binary') return this.isConstant(node.left) && this.isConstant(node.right);
    if (node.kind === 'unary') return this.isConstant(node.operand);
    if (node.kind === 'group') return this.isConstant(node.inner);
    return node.kind === 'number' || (node.kind === 'name' && this.compile(node, true).symbol !== undefined);
  }

  private outOfReach(address: number): ExpressionError {
    const boot = this.scope.target.bootMemory;
    const hint = boot && address > 0 ? `; write ${boot.name}:${addressH(address)} for an offset in that memory` : '';
    return new ExpressionError(`an address is from 0 to FFFFFFH${hint}`);
  }
}

/** Resolves every name once. Throws `ExpressionError`; so does `get`, on a division by zero. */
export function compileExpression(text: string, scope: ExpressionScope): CompiledExpression {
  const root = parseExpression(text, (name, afterColon) => {
    const isLabelWithWidth = WIDTHS.has(afterColon) && scope.symbols.named(name) !== undefined;
    return !isLabelWithWidth && (BANK.test(name) || memoryNamed(scope, name) !== undefined);
  });
  const compiler = new Compiler(scope, root);
  return { ...compiler.compile(root), text: root.text, parts: compiler.parts };
}

/** The edit that stores a number in a place. Throws `ExpressionError` if it is no place, or the number does not fit. */
export function assignment(name: string, { assign, bits = 32, field }: LiveValue, value: number): Edit {
  if (!assign)
    throw new ExpressionError(field ? `${name} is read-only` : `${name} is not a register or a place in memory`);
  if (!(value < 2 ** bits && value >= -(2 ** (bits - 1)))) {
    throw new ExpressionError(`${value} does not fit in the ${bits === 1 ? 'one bit' : `${bits} bits`} of ${name}`);
  }
  return assign((value & (2 ** bits - 1)) >>> 0);
}
