import { REG } from '../../../chip/isa/registers';
import { SFR_END } from '../../../chip/memory-map';
import { FAST_PATH, FAST_PATH_SHIFT } from '../../bus/sfr/fast-path';
import { KEY_VALUE_SHIFT, REPEATED_WRITE } from '../../bus/sfr/repeated-write';
import { registerOffset } from '../../cpu/cpu';
import { MEMORY_LAYOUT, TRAP, trapsForSize } from '../../state/linear-memory';
import { trapsOf } from './device-use';
import type { InstructionBuilder, OperandAccess } from './instruction-builder';
import { EXCHANGE, LOCAL } from './layout';
import { guardAccess, type Access, type Locations } from './memory-guard';
import {
  add,
  and,
  callImport,
  drop,
  eq,
  eqz,
  getLocal,
  load,
  lt_u,
  ne,
  or,
  setLocal,
  shl,
  shr_u,
  store,
  sub,
  when,
  xor,
  type Code,
  type WasmValue,
} from './wasm';

/**
 * How compiled code reaches an SFR that is more than memory. `access` is the size, with `ACCESS` bits and the
 * instruction's fixed states.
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
export const ACCESS = { sizeMask: 7, writes: 8, unchecked: 16, statesShift: 8 } as const;

interface SfrOperand extends Access {
  readonly isAbsolute: boolean;
  readonly isUnchecked: boolean;
}

const STACK_POINTER = MEMORY_LAYOUT.registers + registerOffset(REG.XSP, 0);

/** Calls out, with the stack pointer where listeners look for it. `use` places the call's result. */
function callDevice(
  builder: InstructionBuilder,
  [address, access, value]: readonly WasmValue[],
  use: (result: WasmValue) => Code,
): Code {
  const { fn, site } = builder;
  const budget = getLocal(LOCAL.budget);
  fn.callsDevices = true;
  return [
    store(4, STACK_POINTER, fn.register(REG.XSP, 4)),
    use(
      callImport([
        address,
        or(shl(site.states, ACCESS.statesShift), access),
        value,
        add(budget, builder.chargedStates()),
        site.address,
        site.next,
      ]),
    ),
    setLocal(LOCAL.budget, sub(budget, load(4, EXCHANGE.budgetCut))),
  ];
}

function fastPathField(address: WasmValue, field: keyof typeof FAST_PATH): WasmValue {
  return load(1, shl(address, FAST_PATH_SHIFT), MEMORY_LAYOUT.fastPath + FAST_PATH[field]);
}

function accessCode({ size, isUnchecked }: SfrOperand, writes: boolean): number {
  return size | (writes ? ACCESS.writes : 0) | (isUnchecked ? ACCESS.unchecked : 0);
}

function readSfr(builder: InstructionBuilder, operand: SfrOperand, into: number): Code {
  const { address, size } = operand;
  const call = callDevice(builder, [address, accessCode(operand, false), 0], (result) => setLocal(into, result));
  if (size === 2 && operand.isUnchecked && operand.use === 'read') return readLatchedCount(address, into, call);
  if (size > 1) return call;
  const fastValue = or(
    and(load(1, address), fastPathField(address, 'storedBits')),
    fastPathField(address, 'otherBits'),
  );
  return when(fastPathField(address, 'readable'), setLocal(into, fastValue), call);
}

function readLatchedCount(address: WasmValue, into: number, otherwise: Code): Code {
  const word = (field: keyof typeof REPEATED_WRITE) => load(4, REPEATED_WRITE[field]);
  const elapsed = sub(word('writtenAt'), word('countFrom'));
  const count = and(add(shr_u(elapsed, word('countShift')), word('count')), 0xffff);
  const isKnown = and(eq(address, word('countAddress')), lt_u(elapsed, word('countSpan')));
  return when(isKnown, setLocal(into, count), otherwise);
}

function repeatWrite(builder: InstructionBuilder, address: WasmValue, value: WasmValue, otherwise: Code): Code {
  const key = or(shl(and(value, 0xff), KEY_VALUE_SHIFT), address);
  const now = sub(load(4, EXCHANGE.budgetEnd), add(getLocal(LOCAL.budget), builder.chargedStates()));
  const note = [store(4, REPEATED_WRITE.writtenAt, now), store(4, REPEATED_WRITE.isPending, 1)];
  return when(eq(key, load(4, REPEATED_WRITE.key)), note, otherwise);
}

function writeSfr(builder: InstructionBuilder, operand: SfrOperand, value: WasmValue): Code {
  const { address, size } = operand;
  const call = callDevice(builder, [address, accessCode(operand, true), value], drop);
  if (size > 1) return call;
  const writable = fastPathField(address, 'writableBits');
  const changed = and(xor(value, load(1, address)), writable);
  const isUnobserved = and(ne(writable, 0), eqz(and(changed, fastPathField(address, 'observedBits'))));
  return when(
    isUnobserved,
    store(1, address, xor(load(1, address), changed)),
    operand.use === 'write' ? repeatWrite(builder, address, value, call) : call,
  );
}

/**
 * An operand that is an SFR or, through a pointer, may be one. Reading it can have an effect, so an emitter must read
 * it at most once, and after `commit`. The instruction must end its block: the access can bring the deadline forward.
 */
export function mmioAccess(builder: InstructionBuilder, operand: SfrOperand): OperandAccess {
  const { fn } = builder;
  const { address, size, use, isAbsolute } = operand;
  const isSfr = isAbsolute ? 1 : fn.hold(lt_u(address, SFR_END - size + 1));
  // A watch may look at any register, and only the interpreter has them all in place.
  const watches = trapsForSize(trapsOf(use) & (TRAP.readWatch | TRAP.writeWatch), size);
  const checkSfr = fn.capture(() => builder.sideExitIf(and(load(size, address, MEMORY_LAYOUT.traps), watches)));
  let memory: Locations = { readFrom: address, writeTo: address };
  if (isAbsolute) fn.emit(checkSfr);
  else {
    builder.extraStatesLocal();
    const checkMemory = fn.capture(() => (memory = guardAccess(builder, operand)));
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
