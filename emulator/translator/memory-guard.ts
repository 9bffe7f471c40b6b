import { ADDRESS_MASK, RAM_END } from '../../chip/memory-map';
import { ARENA, PAGE_MASK, PAGE_SHIFT, PAGE_SIZE, READ_TRAPS, WRITE_TRAPS, trapsForSize } from '../bus/arena';
import { PAGE_TIMING } from '../bus/external-space';
import { EXCHANGE } from './frame';
import type { StepWriter, Use } from './step-writer';
import {
  above,
  add,
  and,
  below,
  getLocal,
  isZero,
  load,
  multiply,
  notBelow,
  setLocal,
  shiftLeft,
  shiftRight,
  subtract,
  when,
  branch,
  store,
  type Value,
} from './wasm';

export type AccessKind = 'data' | 'stack';

interface Access {
  readonly address: Value;
  readonly size: number;
  readonly use: Use;
  readonly kind: AccessKind;
  readonly far: boolean;
}

export function trapsOf(use: Use): number {
  return (use === 'write' ? 0 : READ_TRAPS) | (use === 'read' ? 0 : WRITE_TRAPS);
}

/** Writes the checks of an access, and returns its arena offsets. The MMU can send the read and the write apart. */
export function guardAccess(writer: StepWriter, access: Access): { readFrom: Value; writeTo: Value } {
  const { frame } = writer;
  const { size, use, kind } = access;
  const checkTraps = (address: Value) =>
    writer.retreatIf(and(load(size, address, ARENA.traps), trapsForSize(trapsOf(use), size)));

  if (typeof access.address === 'number' ? access.address < RAM_END : !access.far) {
    const { address } = access;
    const report = store(1, kind === 'stack' ? EXCHANGE.farStack : EXCHANGE.farData, 1);
    if (typeof address !== 'number')
      frame.emit(when(notBelow(address, RAM_END), [report, branch(writer.exits.retreat())]));
    checkTraps(address);
    return { readFrom: address, writeTo: address };
  }

  const address = frame.hold(and(access.address, ADDRESS_MASK));
  const [readFrom, writeTo] = [frame.temporary(), frame.temporary()];
  const extraStates = writer.extraStatesLocal();
  const internal = frame.capture(() => {
    checkTraps(address);
    frame.emit(setLocal(readFrom, address), setLocal(writeTo, address));
  });
  const external = frame.capture(() => {
    if (size > 1) writer.retreatIf(above(and(address, PAGE_MASK), PAGE_SIZE - size));
    const entry = frame.hold(shiftLeft(shiftRight(address, PAGE_SHIFT), 3));
    const lookUp = (table: number, location: number) => {
      const timing = frame.hold(load(4, entry, table + 4));
      writer.retreatIf(isZero(timing));
      frame.emit(
        setLocal(location, add(address, load(4, entry, table))),
        setLocal(extraStates, add(getLocal(extraStates), waitStates(timing, address, size))),
      );
    };
    if (use !== 'write') lookUp(ARENA.readPages, readFrom);
    if (use !== 'read') lookUp(ARENA.writePages, writeTo);
    writer.checkExtraStates();
  });
  frame.emit(when(below(address, RAM_END), internal, external));
  return { readFrom: getLocal(readFrom), writeTo: getLocal(writeTo) };
}

/** As `accessStates`, less the states of an internal access. */
function waitStates(timing: Value, address: Value, size: number): Value {
  const field = (shift: number) => and(shiftRight(timing, shift), 0xff);
  const firstExtra = field(PAGE_TIMING.firstExtraShift);
  if (size === 1) return firstExtra;
  const widthShift = field(PAGE_TIMING.widthShift);
  const misalignment = and(address, subtract(shiftLeft(1, widthShift), 1));
  const furtherCycles = shiftRight(add(misalignment, size - 1), widthShift);
  return add(firstExtra, multiply(furtherCycles, field(PAGE_TIMING.nextCycleShift)));
}
