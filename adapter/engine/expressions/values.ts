import { toLittleEndian } from '../../../chip/bytes';
import { addressH } from '../../../chip/hex';
import { FLAG } from '../../../chip/isa/registers';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import { fieldNamed, fieldValue, sfrNamed, withFieldValue, type Sfr, type SfrField } from '../../../chip/sfr/table';
import { SR_BANK_SHIFT, SR_IFF_SHIFT } from '../../../emulator/cpu/cpu';
import { namedRegister } from '../../../emulator/cpu/named-registers';
import type { Input } from '../../../emulator/io';
import type { Machine } from '../../../emulator/machine';
import type { ProgramSymbol } from '../../../toolchain/program';
import type { SymbolIndex } from '../symbol-index';
import { ExpressionError } from './parse';

/** What names mean. */
export interface Scope {
  readonly machine: Machine;
  readonly symbols: SymbolIndex;
  /** The address whose routine owns local labels; by default, the PC. */
  readonly near?: number;
}

/** A number that can be asked for again and again. Reading has no side effect. */
export interface Value {
  readonly get: () => number;
  /** The width, where it has one. */
  readonly bits?: number;
  /** The input that would store a number here. */
  readonly assign?: (value: number) => Input;
  /** For what lives in memory or in an SFR. */
  readonly address?: () => number;
  readonly sfr?: Sfr;
  readonly field?: SfrField;
  readonly symbol?: ProgramSymbol;
  readonly isRegister?: boolean;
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

export const COUNTERS: ReadonlyMap<string, (machine: Machine) => number> = new Map([
  ['$states', (machine: Machine) => machine.states],
  ['$instructions', ({ chip }) => chip.cpu.instructions],
  ['$us', ({ chip }) => Math.floor((chip.scheduler.now * 1e6) / chip.scheduler.ticksPerSecond)],
  ['$', ({ chip }) => chip.cpu.pc],
]);

export function memoryValue({ chip }: Machine, addressOf: () => number, size: number): Value {
  const address = () => addressOf() & ADDRESS_MASK;
  const assign = (value: number) => {
    if (!chip.bus.isMapped(address())) throw new ExpressionError(`the board has no memory at ${addressH(address())}`);
    return { kind: 'memory', address: address(), bytes: toLittleEndian(value, size) };
  };
  return { get: () => chip.bus.peekValue(address(), size), bits: 8 * size, address, assign };
}

export function sfrValue(machine: Machine, sfr: Sfr): Value {
  if (sfr.size > 4) return { ...memoryValue(machine, () => sfr.address, 1), sfr };
  // By register, not by address: two of them share one.
  const register = machine.chip.sfrs.register(sfr.name);
  return { ...memoryValue(machine, () => sfr.address, sfr.size), get: () => register.peek(), sfr };
}

function partOf(whole: Value, bits: Bits): Value {
  const field = bits as SfrField;
  return {
    ...whole,
    get: () => fieldValue(field, whole.get()),
    bits: bits.width,
    assign: (value) => whole.assign!(withFieldValue(field, whole.get(), value)),
  };
}

export function sfrFieldValue(machine: Machine, sfr: Sfr, field: SfrField): Value {
  const part = { ...partOf(sfrValue(machine, sfr), field), field };
  return field.access === 'R' ? { ...part, assign: undefined } : part;
}

export function registerValue({ chip }: Machine, name: string): Value | undefined {
  const register = namedRegister(name);
  if (!register) return undefined;
  const assign = (value: number) => ({ kind: 'register', name, value });
  return { get: () => register.get(chip.cpu), bits: 8 * register.size, assign, isRegister: true };
}

/** `F.Z`, `SR.IFF`, `ZF`, and the bare name where no register has it. */
function statusValue(machine: Machine, name: string): Value | undefined {
  const bits = STATUS_FIELDS.get(name.toUpperCase().replace(/^(?:F|SR)\.|(?<=^.)F$/, ''));
  return bits && partOf(registerValue(machine, 'SR')!, bits);
}

/** The SFR of this name, unless the program gives the name another meaning. */
export function sfrMeant({ symbols }: Scope, name: string): Sfr | undefined {
  const sfr = sfrNamed(name);
  const symbol = sfr && symbols.named(name);
  return !symbol || symbol.value === sfr.address ? sfr : undefined;
}

export function namedValue(scope: Scope, name: string): Value | undefined {
  const { machine, symbols, near = machine.chip.cpu.pc } = scope;
  const counter = COUNTERS.get(name.toLowerCase());
  if (counter) return { get: () => counter(machine) };
  const register = registerValue(machine, name);
  if (register) return register;
  const sfr = sfrMeant(scope, name);
  if (sfr) return sfrValue(machine, sfr);
  const symbol = symbols.named(name, near);
  if (symbol) return { get: () => symbol.value, symbol };
  const [owner, fieldName, ...rest] = name.split('.');
  const fieldOwner = fieldName && rest.length === 0 ? sfrNamed(owner) : undefined;
  const field = fieldOwner && fieldNamed(fieldOwner, fieldName);
  return field ? sfrFieldValue(machine, fieldOwner, field) : statusValue(machine, name);
}

/** The size of one element of a data label, where the CPU could read it in one access. */
export function elementSizeOf({ elementSize = 1 }: ProgramSymbol): number {
  return elementSize <= 4 ? elementSize : 1;
}
