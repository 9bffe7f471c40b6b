import { ADDRESS_MASK, RAM_END } from '../../../chip/memory-map';
import { DATA_PAGE } from '../../bus/external-space';
import { MEMORY_LAYOUT, PAGE_MASK, PAGE_SIZE, trapsForSize } from '../../state/linear-memory';
import { trapsOf, type Use } from './device-use';
import type { InstructionBuilder } from './instruction-builder';
import { pageEntry } from './layout';
import { add, and, branch, eqz, ge_u, getLocal, gt_u, load, mul, setLocal, when, type WasmValue } from './wasm';

export interface Access {
  readonly address: WasmValue;
  readonly size: number;
  readonly use: Use;
}

/** Linear memory offsets. The MMU can send the read and the write apart. */
export interface Locations {
  readonly readFrom: WasmValue;
  readonly writeTo: WasmValue;
}

/** Writes the checks of an access. */
export function guardAccess(builder: InstructionBuilder, access: Access): Locations {
  const { fn, site } = builder;
  const { address, size, use } = access;
  const checkTraps = (at: WasmValue) =>
    builder.sideExitIf(and(load(size, at, MEMORY_LAYOUT.traps), trapsForSize(trapsOf(use), size)));

  if (typeof address === 'number' ? address < RAM_END : !site.mayBeFar) {
    if (typeof address !== 'number')
      fn.emit(when(ge_u(address, RAM_END), [site.noteFar, branch(builder.exits.sideExit())]));
    checkTraps(address);
    return { readFrom: address, writeTo: address };
  }

  const extraStates = builder.extraStatesLocal();
  const readFrom = fn.temporary();
  const writeTo = use === 'modify' ? fn.temporary() : readFrom;
  const locations = { readFrom: getLocal(readFrom), writeTo: getLocal(writeTo) };
  const lookUpPages = (at: WasmValue) => {
    if (size > 1) builder.sideExitIf(gt_u(and(at, PAGE_MASK), PAGE_SIZE - size));
    const lookUp = (table: number, location: number) => {
      const entry = fn.hold(pageEntry(table, DATA_PAGE.size, at));
      const page = fn.hold(load(4, entry, DATA_PAGE.location));
      builder.sideExitIf(eqz(page));
      fn.emit(
        setLocal(location, add(page, and(at, PAGE_MASK))),
        setLocal(extraStates, add(getLocal(extraStates), waitStates(entry, at, size))),
      );
    };
    if (use !== 'write') lookUp(MEMORY_LAYOUT.readPages, readFrom);
    if (use !== 'read') lookUp(MEMORY_LAYOUT.writePages, writeTo);
    builder.checkExtraStates();
  };
  if (typeof address === 'number') {
    checkTraps(address);
    lookUpPages(address);
    return locations;
  }

  const masked = fn.temporary();
  const at = getLocal(masked);
  const external = fn.capture(() => lookUpPages(at));
  const internal = [setLocal(readFrom, at), writeTo === readFrom ? [] : setLocal(writeTo, at)];
  // A pointer into the internal RAM with its top byte set counts as far too.
  fn.emit(setLocal(masked, and(address, ADDRESS_MASK)), internal);
  fn.emit(when(ge_u(address, RAM_END), [site.noteFar, when(ge_u(at, RAM_END), external)]));
  checkTraps(at);
  return locations;
}

function waitStates(entry: WasmValue, address: WasmValue, size: number): WasmValue {
  const aligned = load(1, entry, DATA_PAGE.waits + (size >> 1));
  const isOdd = size === 1 ? 0 : and(address, 1);
  return isOdd === 0 ? aligned : add(aligned, mul(load(1, entry, DATA_PAGE.oddWaits), isOdd));
}
