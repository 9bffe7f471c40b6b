import { memoryUseOf, type Operand } from '../../../chip/isa/instruction';
import { REG } from '../../../chip/isa/registers';
import { ADDRESS_MASK, SFR_END } from '../../../chip/memory-map';
import { FAST_PATH, FAST_PATH_SHIFT } from '../../bus/sfr/fast-path';
import { registerOffset, type Cpu } from '../../cpu/cpu';
import type { CachedInstruction } from '../../cpu/interpreter/cached-instruction';
import { MEMORY_LAYOUT, TRAP, trapsForSize, type LinearMemory } from '../../state/linear-memory';
import { EXCHANGE, LOCAL } from './function-builder';
import type { InstructionBuilder, OperandAccess, Use } from './instruction-builder';
import { infoOf } from './instruction-info';
import { guardAccess, trapsOf } from './memory-guard';
import {
  add,
  and,
  callImport,
  drop,
  eqz,
  getLocal,
  load,
  lt_u,
  ne,
  or,
  setLocal,
  shl,
  store,
  sub,
  when,
  xor,
  type Code,
  type WasmValue,
} from './wasm';

/**
 * How compiled code reaches an SFR that is more than memory. `access` is the size, with `ACCESS` bits.
 * `statesLeft` is the budget as the instruction began. It returns what was read, and sets `EXCHANGE.budgetCut`.
 */
export type DeviceCall = (
  address: number,
  access: number,
  value: number,
  statesLeft: number,
  instructionAddress: number,
  nextAddress: number,
) => number;
export const DEVICE_CALL_PARAMETERS = 6;
export const ACCESS = { sizeMask: 7, writes: 8, unchecked: 16 } as const;

interface SfrOperand {
  readonly address: WasmValue;
  readonly size: number;
  readonly use: Use;
}

const STACK_POINTER = MEMORY_LAYOUT.registers + registerOffset(REG.XSP, 0);

const isPointer = ({ mode }: Operand) => mode === 'based' || mode === 'indexed';

function isDeviceAt(
  linearMemory: LinearMemory,
  address: number,
  { instruction }: CachedInstruction,
  operand: Operand,
): boolean {
  const use = memoryUseOf(instruction!, operand);
  if (use === 'none' || address + operand.size > SFR_END) return false;
  const traps = trapsForSize(trapsOf(use) & (TRAP.device | TRAP.readOnly), operand.size);
  return (linearMemory.load(MEMORY_LAYOUT.traps + address, operand.size) & traps) !== 0;
}

/** Whether an operand is compiled with `mmioAccess`. */
export function mayBeDevice(linearMemory: LinearMemory, decoded: CachedInstruction, operand: Operand): boolean {
  if (operand.kind !== 'memory') return false;
  if (operand.mode === 'absolute') return isDeviceAt(linearMemory, operand.value, decoded, operand);
  return infoOf(decoded).pointsAtDevice && operand === decoded.computed;
}

/** True of all that `mayBeDevice`, and of reads of SFRs that are plain memory too. */
export function usesSfr(decoded: CachedInstruction): boolean {
  const { instruction } = decoded;
  const namesSfr = (operand: Operand) =>
    operand.mode === 'absolute' && operand.value < SFR_END && memoryUseOf(instruction!, operand) !== 'none';
  return infoOf(decoded).pointsAtDevice || namesSfr(instruction!.first) || namesSfr(instruction!.second);
}

/** For the instruction that the CPU is about to execute. */
export function pointsAtDevice(linearMemory: LinearMemory, cpu: Cpu, decoded: CachedInstruction): boolean {
  const operand = decoded.computed;
  return (
    !!operand && isPointer(operand) && isDeviceAt(linearMemory, cpu.resolve(operand) & ADDRESS_MASK, decoded, operand)
  );
}

/** Calls out, with the stack pointer where listeners look for it. `use` places the call's result. */
function callDevice(
  builder: InstructionBuilder,
  [address, access, value]: readonly WasmValue[],
  use: (result: WasmValue) => Code,
): Code {
  const { fn, decoded } = builder;
  const budget = getLocal(LOCAL.budget);
  fn.callsDevices = true;
  return [
    store(4, STACK_POINTER, fn.register(REG.XSP, 4)),
    use(callImport([address, access, value, add(budget, builder.chargedStates()), decoded.address, decoded.next])),
    setLocal(LOCAL.budget, sub(budget, load(4, EXCHANGE.budgetCut))),
  ];
}

function fastPathField(address: WasmValue, field: keyof typeof FAST_PATH): WasmValue {
  return load(1, shl(address, FAST_PATH_SHIFT), MEMORY_LAYOUT.fastPath + FAST_PATH[field]);
}

/** `value` is what is written. */
function accessCode(builder: InstructionBuilder, { address, size, use }: SfrOperand, value?: WasmValue): number {
  const known = typeof value === 'number' ? { value } : {};
  const isStaticallyValid =
    typeof address === 'number' && builder.specialisation.isStaticallyValid({ address, size, use, ...known });
  return size | (value === undefined ? 0 : ACCESS.writes) | (isStaticallyValid ? ACCESS.unchecked : 0);
}

function readSfr(builder: InstructionBuilder, operand: SfrOperand, into: number): Code {
  const { address, size } = operand;
  const call = callDevice(builder, [address, accessCode(builder, operand), 0], (result) => setLocal(into, result));
  if (size > 1) return call;
  const fastValue = or(
    and(load(1, address), fastPathField(address, 'storedBits')),
    fastPathField(address, 'otherBits'),
  );
  return when(fastPathField(address, 'readable'), setLocal(into, fastValue), call);
}

function writeSfr(builder: InstructionBuilder, operand: SfrOperand, value: WasmValue): Code {
  const { address, size } = operand;
  const call = callDevice(builder, [address, accessCode(builder, operand, value), value], drop);
  if (size > 1) return call;
  const writable = fastPathField(address, 'writableBits');
  const changed = and(xor(value, load(1, address)), writable);
  const isUnobserved = and(ne(writable, 0), eqz(and(changed, fastPathField(address, 'observedBits'))));
  return when(isUnobserved, store(1, address, xor(load(1, address), changed)), call);
}

/**
 * An operand that is an SFR or, through a pointer, may be one. Reading it can have an effect, so an emitter must read
 * it at most once, and after `commit`. The instruction must end its block: the access can bring the deadline forward.
 */
export function mmioAccess(builder: InstructionBuilder, operand: SfrOperand): OperandAccess {
  const { fn } = builder;
  const { address, size, use } = operand;
  const isSfr = typeof address === 'number' ? 1 : fn.hold(lt_u(address, SFR_END - size + 1));
  // A watch may look at any register, and only the interpreter has them all in place.
  const watches = trapsForSize(trapsOf(use) & (TRAP.readWatch | TRAP.writeWatch), size);
  const checkSfr = fn.capture(() => builder.sideExitIf(and(load(size, address, MEMORY_LAYOUT.traps), watches)));
  let memory = { readFrom: address, writeTo: address };
  if (typeof address === 'number') fn.emit(checkSfr);
  else {
    builder.extraStatesLocal();
    const access = { ...operand, kind: 'data', far: builder.specialisation.farData } as const;
    const checkMemory = fn.capture(() => (memory = guardAccess(builder, access)));
    fn.emit(when(isSfr, checkSfr, checkMemory));
  }
  return {
    read() {
      const value = fn.temporary();
      fn.emit(when(isSfr, readSfr(builder, operand, value), setLocal(value, load(size, memory.readFrom))));
      return getLocal(value);
    },
    write(result) {
      const value = fn.hold(result);
      fn.emit(when(isSfr, writeSfr(builder, operand, value), store(size, memory.writeTo, value)));
    },
  };
}
