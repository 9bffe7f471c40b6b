import { toLittleEndian } from '../../../base/bytes';
import { addressH } from '../../../base/hex';
import { FLAG, registerNamed, SR_BANK_SHIFT, SR_IFF_SHIFT } from '../../../chip/isa/registers';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import { fieldNamed, fieldValue, sfrNamed, withFieldValue, type Sfr, type SfrField } from '../../../chip/sfr/table';
import type { Place } from '../../../toolchain/debug-info/place';
import type { SymbolIndex } from '../../../toolchain/debug-info/symbol-index';
import type { ProgramSymbol } from '../../../toolchain/object/program';
import type { DebugSession } from '../core/debug-session';
import type { ProgramView } from '../core/program-view';
import type { DebugTarget, Edit, MemoryOffset } from '../core/target';
import { guardedConstant, guardedRegister, type Guarded } from './guards';
import { ExpressionError } from './parse';

/** What names mean. */
export interface ExpressionScope {
  readonly target: DebugTarget;
  readonly symbols: SymbolIndex;
  readonly view: ProgramView;
  /** The place whose routine owns local labels; by default, that of the PC. */
  readonly near?: Place;
}

export function scopeOf({ target, firmware, view }: DebugSession, near?: Place): ExpressionScope {
  return { target, symbols: firmware.symbols, view, near };
}

/** Gives a part's byte where the CPU's own view of an address would not do, else undefined. */
export type Stored = () => MemoryOffset | undefined;

export function storedPlus(stored: Stored | undefined, distance: () => number): Stored | undefined {
  if (!stored) return undefined;
  return () => {
    const start = stored();
    return start && { memory: start.memory, offset: start.offset + distance() };
  };
}

/** Throws `ExpressionError` if the bytes are not all in the part. */
export function checkWithin(target: DebugTarget, at: MemoryOffset, length: number): MemoryOffset {
  const { size } = target.memories.find(({ name }) => name === at.memory)!;
  if (at.offset >= 0 && at.offset + length <= size) return at;
  throw new ExpressionError(`the offsets of ${at.memory} are from 0 to ${addressH(size - 1)}`);
}

/** A number that can be asked for again and again. Reading has no side effect. */
export interface LiveValue {
  readonly get: () => number;
  /** The width, where it has one. */
  readonly bits?: number;
  /** The edit that would store a number here. */
  readonly assign?: (value: number) => Edit;
  /** For what lives in memory or in an SFR. */
  readonly address?: () => number;
  /** Where it lives, or for an address what it leads to, if that is in a bank or a part that the CPU need not see. */
  readonly stored?: Stored;
  readonly sfr?: Sfr;
  readonly field?: SfrField;
  readonly symbol?: ProgramSymbol;
  readonly isRegister?: boolean;
  /** How the target could work it out by itself, if it can. */
  readonly guarded?: Guarded;
}

type Bits = Pick<SfrField, 'shift' | 'width'>;

/** The parts of SR. */
export const STATUS_FIELDS: ReadonlyMap<string, Bits> = new Map([
  ...Object.entries(FLAG).map(([name, mask]): [string, Bits] => [name, { shift: Math.log2(mask), width: 1 }]),
  ['IFF', { shift: SR_IFF_SHIFT, width: 3 }],
  ['RFP', { shift: SR_BANK_SHIFT, width: 2 }],
]);

/** `F.Z` for a flag, `SR.IFF` for another part. */
export function statusFieldPath(name: string): string {
  return `${name in FLAG ? 'F' : 'SR'}.${name}`;
}

export const COUNTERS: ReadonlyMap<string, (target: DebugTarget) => number> = new Map([
  ['$states', ({ states }: DebugTarget) => states],
  ['$instructions', ({ instructions }) => instructions],
  ['$us', ({ microseconds }) => microseconds],
  ['$', ({ pc }) => pc],
]);

export function memoryValue(target: DebugTarget, addressOf: () => number, size: number, stored?: Stored): LiveValue {
  const address = () => addressOf() & ADDRESS_MASK;
  const get = () => {
    const at = stored?.();
    return at ? target.peekStored(checkWithin(target, at, size), size) : target.peek(address(), size);
  };
  const assign = (value: number): Edit => {
    const bytes = toLittleEndian(value, size);
    const at = stored?.();
    if (at) return { kind: 'memory-part', ...checkWithin(target, at, size), bytes };
    if (!target.isMapped(address())) throw new ExpressionError(`the board has no memory at ${addressH(address())}`);
    return { kind: 'memory', address: address(), bytes };
  };
  return { get, bits: 8 * size, address, stored, assign };
}

export function sfrValue(target: DebugTarget, { name }: Sfr): LiveValue {
  const sfr = target.facts.sfrNamed(name)!;
  if (sfr.size > 4) return { ...memoryValue(target, () => sfr.address, 1), sfr };
  // By register, not by address: two of them share one.
  return { ...memoryValue(target, () => sfr.address, sfr.size), get: target.sfr(sfr), sfr };
}

function partOf(whole: LiveValue, bits: Bits): LiveValue {
  const field = bits as SfrField;
  return {
    ...whole,
    guarded: undefined,
    get: () => fieldValue(field, whole.get()),
    bits: bits.width,
    assign: (value) => whole.assign!(withFieldValue(field, whole.get(), value)),
  };
}

export function sfrFieldValue(target: DebugTarget, sfr: Sfr, listed: SfrField): LiveValue {
  const field = target.facts.sfrNamed(sfr.name)!.fields[sfr.fields.indexOf(listed)];
  const part = { ...partOf(sfrValue(target, sfr), field), field };
  return field.access === 'R' ? { ...part, assign: undefined } : part;
}

export function registerValue(target: DebugTarget, name: string): LiveValue | undefined {
  const register = target.register(name);
  if (!register) return undefined;
  const assign = (value: number): Edit => ({ kind: 'register', name, value });
  const general = registerNamed(name);
  const guarded = general && guardedRegister(general.code, general.size);
  return { get: register.get, bits: 8 * register.size, assign, isRegister: true, guarded };
}

/** `F.Z`, `SR.IFF`, `ZF`, and the bare name where no register has it. */
function statusValue(target: DebugTarget, name: string): LiveValue | undefined {
  const bits = STATUS_FIELDS.get(name.toUpperCase().replace(/^(?:F|SR)\.|(?<=^.)F$/, ''));
  return bits && partOf(registerValue(target, 'SR')!, bits);
}

/** The SFR of this name, unless the program gives the name another meaning. */
export function sfrMeant({ symbols, target }: ExpressionScope, name: string): Sfr | undefined {
  const sfr = target.facts.sfrNamed(name);
  const symbol = sfr && symbols.named(name);
  return !symbol || symbol.value === sfr.address ? sfr : undefined;
}

/** A label in a bank of the flash leads to its own bytes, whichever bank is mapped. */
export function storedOf({ view }: ExpressionScope, symbol: ProgramSymbol): Stored | undefined {
  return view.isInBootFlash(symbol) ? () => view.outOfView(symbol) : undefined;
}

export function namedValue(scope: ExpressionScope, name: string): LiveValue | undefined {
  const { target, symbols, view, near = view.placeOf(target.pc) } = scope;
  const counter = COUNTERS.get(name.toLowerCase());
  if (counter) return { get: () => counter(target) };
  const register = registerValue(target, name);
  if (register) return register;
  const sfr = sfrMeant(scope, name);
  if (sfr) return sfrValue(target, sfr);
  const symbol = symbols.named(name, near);
  if (symbol)
    return { get: () => symbol.value, symbol, stored: storedOf(scope, symbol), guarded: guardedConstant(symbol.value) };
  const [owner, fieldName, ...rest] = name.split('.');
  const fieldOwner = fieldName && rest.length === 0 ? sfrNamed(owner) : undefined;
  const field = fieldOwner && fieldNamed(fieldOwner, fieldName);
  return field ? sfrFieldValue(target, fieldOwner, field) : statusValue(target, name);
}

/** The size of one element of a data label, where the CPU could read it in one access. */
export function elementSizeOf({ elementSize = 1 }: ProgramSymbol): number {
  return elementSize <= 4 ? elementSize : 1;
}
