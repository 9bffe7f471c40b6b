import { ADDRESS_MASK, RAM_END } from '../../../chip/memory-map';
import { PAGE_TIMING } from '../../bus/external-space';
import {
  MEMORY_LAYOUT,
  PAGE_MASK,
  PAGE_SHIFT,
  PAGE_SIZE,
  READ_TRAPS,
  trapsForSize,
  WRITE_TRAPS,
} from '../../state/linear-memory';
import { EXCHANGE } from './function-builder';
import type { InstructionBuilder, Use } from './instruction-builder';
import {
  add,
  and,
  branch,
  eqz,
  ge_u,
  getLocal,
  gt_u,
  load,
  lt_u,
  mul,
  setLocal,
  shl,
  shr_u,
  store,
  sub,
  when,
  type WasmValue,
} from './wasm';

export type AccessKind = 'data' | 'stack';

interface Access {
  readonly address: WasmValue;
  readonly size: number;
  readonly use: Use;
  readonly kind: AccessKind;
  readonly far: boolean;
}

export function trapsOf(use: Use): number {
  return (use === 'write' ? 0 : READ_TRAPS) | (use === 'read' ? 0 : WRITE_TRAPS);
}

/** Writes the checks of an access, and returns its linear memory offsets. The MMU can send the read and the write apart. */
export function guardAccess(builder: InstructionBuilder, access: Access): { readFrom: WasmValue; writeTo: WasmValue } {
  const { fn } = builder;
  const { size, use, kind } = access;
  const checkTraps = (address: WasmValue) =>
    builder.sideExitIf(and(load(size, address, MEMORY_LAYOUT.traps), trapsForSize(trapsOf(use), size)));

  if (typeof access.address === 'number' ? access.address < RAM_END : !access.far) {
    const { address } = access;
    const report = store(1, kind === 'stack' ? EXCHANGE.farStack : EXCHANGE.farData, 1);
    if (typeof address !== 'number') fn.emit(when(ge_u(address, RAM_END), [report, branch(builder.exits.sideExit())]));
    checkTraps(address);
    return { readFrom: address, writeTo: address };
  }

  const address = fn.hold(and(access.address, ADDRESS_MASK));
  const [readFrom, writeTo] = [fn.temporary(), fn.temporary()];
  const extraStates = builder.extraStatesLocal();
  const internal = fn.capture(() => {
    checkTraps(address);
    fn.emit(setLocal(readFrom, address), setLocal(writeTo, address));
  });
  const external = fn.capture(() => {
    if (size > 1) builder.sideExitIf(gt_u(and(address, PAGE_MASK), PAGE_SIZE - size));
    const entry = fn.hold(shl(shr_u(address, PAGE_SHIFT), 3));
    const lookUp = (table: number, location: number) => {
      const timing = fn.hold(load(4, entry, table + 4));
      builder.sideExitIf(eqz(timing));
      fn.emit(
        setLocal(location, add(address, load(4, entry, table))),
        setLocal(extraStates, add(getLocal(extraStates), waitStates(timing, address, size))),
      );
    };
    if (use !== 'write') lookUp(MEMORY_LAYOUT.readPages, readFrom);
    if (use !== 'read') lookUp(MEMORY_LAYOUT.writePages, writeTo);
    builder.checkExtraStates();
  });
  fn.emit(when(lt_u(address, RAM_END), internal, external));
  return { readFrom: getLocal(readFrom), writeTo: getLocal(writeTo) };
}

/** As `accessStates`, less the states of an internal access. */
function waitStates(timing: WasmValue, address: WasmValue, size: number): WasmValue {
  const field = (shift: number) => and(shr_u(timing, shift), 0xff);
  const firstExtra = field(PAGE_TIMING.firstExtraShift);
  if (size === 1) return firstExtra;
  const widthShift = field(PAGE_TIMING.widthShift);
  const misalignment = and(address, sub(shl(1, widthShift), 1));
  const furtherCycles = shr_u(add(misalignment, size - 1), widthShift);
  return add(firstExtra, mul(furtherCycles, field(PAGE_TIMING.nextCycleShift)));
}
