import { memoryUseOf, type Operand } from '../../chip/isa/instruction';
import { REG } from '../../chip/isa/registers';
import { ADDRESS_MASK, SFR_END } from '../../chip/memory-map';
import { ARENA, TRAP, trapsForSize, type Arena } from '../bus/arena';
import { LEASE, LEASE_SHIFT } from '../bus/sfr-leases';
import { registerOffset, type Cpu } from '../cpu/cpu';
import type { Decoded } from '../cpu/decoded';
import { EXCHANGE, LOCAL } from './frame';
import { guardAccess, trapsOf } from './memory-guard';
import type { Place, StepWriter, Use } from './step-writer';
import {
  add,
  and,
  below,
  callImport,
  differs,
  drop,
  getLocal,
  isZero,
  load,
  or,
  setLocal,
  shiftLeft,
  store,
  subtract,
  when,
  xor,
  type Code,
  type Value,
} from './wasm';

/**
 * How translated code reaches an SFR that is more than memory. `access` is the size, with `ACCESS` bits.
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
export const ACCESS = { sizeMask: 7, writes: 8, blameless: 16 } as const;

interface SfrOperand {
  readonly address: Value;
  readonly size: number;
  readonly use: Use;
}

const STACK_POINTER = ARENA.registers + registerOffset(REG.XSP, 0);

const isPointer = ({ mode }: Operand) => mode === 'based' || mode === 'indexed';

function isDeviceAt(arena: Arena, address: number, { instruction }: Decoded, operand: Operand): boolean {
  const use = memoryUseOf(instruction!, operand);
  if (use === 'none' || address + operand.size > SFR_END) return false;
  const traps = trapsForSize(trapsOf(use) & (TRAP.device | TRAP.readOnly), operand.size);
  return (arena.load(ARENA.traps + address, operand.size) & traps) !== 0;
}

/** Whether an operand is translated with `devicePlace`. */
export function mayBeDevice(arena: Arena, decoded: Decoded, operand: Operand): boolean {
  if (operand.kind !== 'memory') return false;
  if (operand.mode === 'absolute') return isDeviceAt(arena, operand.value, decoded, operand);
  return decoded.pointsAtDevice && operand === decoded.computed;
}

/** True of all that `mayBeDevice`, and of reads of SFRs that are plain memory too. */
export function usesSfr({ instruction, pointsAtDevice }: Decoded): boolean {
  const namesSfr = (operand: Operand) =>
    operand.mode === 'absolute' && operand.value < SFR_END && memoryUseOf(instruction!, operand) !== 'none';
  return pointsAtDevice || namesSfr(instruction!.first) || namesSfr(instruction!.second);
}

/** For the instruction that the CPU is about to execute. */
export function pointsAtDevice(arena: Arena, cpu: Cpu, decoded: Decoded): boolean {
  const operand = decoded.computed;
  return !!operand && isPointer(operand) && isDeviceAt(arena, cpu.resolve(operand) & ADDRESS_MASK, decoded, operand);
}

/** Calls out, with the stack pointer where listeners look for it. `use` places the call's result. */
function callDevice(
  writer: StepWriter,
  [address, access, value]: readonly Value[],
  use: (result: Value) => Code,
): Code {
  const { frame, decoded } = writer;
  const budget = getLocal(LOCAL.budget);
  frame.callsDevices = true;
  return [
    store(4, STACK_POINTER, frame.register(REG.XSP, 4)),
    use(callImport([address, access, value, add(budget, writer.chargedStates()), decoded.address, decoded.next])),
    setLocal(LOCAL.budget, subtract(budget, load(4, EXCHANGE.budgetCut))),
  ];
}

function leaseOf(address: Value, field: keyof typeof LEASE): Value {
  return load(1, shiftLeft(address, LEASE_SHIFT), ARENA.leases + LEASE[field]);
}

/** `value` is what is written. */
function accessCode(writer: StepWriter, { address, size, use }: SfrOperand, value?: Value): number {
  const known = typeof value === 'number' ? { value } : {};
  const isBlameless =
    typeof address === 'number' && writer.specialisation.isBlameless({ address, size, use, ...known });
  return size | (value === undefined ? 0 : ACCESS.writes) | (isBlameless ? ACCESS.blameless : 0);
}

function readSfr(writer: StepWriter, operand: SfrOperand, into: number): Code {
  const { address, size } = operand;
  const call = callDevice(writer, [address, accessCode(writer, operand), 0], (result) => setLocal(into, result));
  if (size > 1) return call;
  const leased = or(and(load(1, address), leaseOf(address, 'storedBits')), leaseOf(address, 'otherBits'));
  return when(leaseOf(address, 'readable'), setLocal(into, leased), call);
}

function writeSfr(writer: StepWriter, operand: SfrOperand, value: Value): Code {
  const { address, size } = operand;
  const call = callDevice(writer, [address, accessCode(writer, operand, value), value], drop);
  if (size > 1) return call;
  const writable = leaseOf(address, 'writableBits');
  const changed = and(xor(value, load(1, address)), writable);
  const isUnheard = and(differs(writable, 0), isZero(and(changed, leaseOf(address, 'heardBits'))));
  return when(isUnheard, store(1, address, xor(load(1, address), changed)), call);
}

/**
 * An operand that is an SFR or, through a pointer, may be one. Reading it can have an effect, so a template must read
 * it at most once, and after `commit`. The instruction must end its block: the access can bring the deadline forward.
 */
export function devicePlace(writer: StepWriter, operand: SfrOperand): Place {
  const { frame } = writer;
  const { address, size, use } = operand;
  const isSfr = typeof address === 'number' ? 1 : frame.hold(below(address, SFR_END - size + 1));
  // A watch may look at any register, and only the interpreter has them all in place.
  const watches = trapsForSize(trapsOf(use) & (TRAP.readWatch | TRAP.writeWatch), size);
  const checkSfr = frame.capture(() => writer.retreatIf(and(load(size, address, ARENA.traps), watches)));
  let memory = { readFrom: address, writeTo: address };
  if (typeof address === 'number') frame.emit(checkSfr);
  else {
    writer.extraStatesLocal();
    const access = { ...operand, kind: 'data', far: writer.specialisation.farData } as const;
    const checkMemory = frame.capture(() => (memory = guardAccess(writer, access)));
    frame.emit(when(isSfr, checkSfr, checkMemory));
  }
  return {
    read() {
      const value = frame.temporary();
      frame.emit(when(isSfr, readSfr(writer, operand, value), setLocal(value, load(size, memory.readFrom))));
      return getLocal(value);
    },
    write(result) {
      const value = frame.hold(result);
      frame.emit(when(isSfr, writeSfr(writer, operand, value), store(size, memory.writeTo, value)));
    },
  };
}
