import type { MemoryBlock } from './memory-block';

/** Why the bus is used. The MMU has bank registers for each but `vector`, which is the CPU reading a vector. */
export const ACCESS_TYPES = [
  'fetch',
  'read',
  'write',
  'vector',
  'lcd',
  'even DMA source',
  'even DMA destination',
  'odd DMA source',
  'odd DMA destination',
] as const;
export type AccessType = (typeof ACCESS_TYPES)[number];

/** A part on the external bus, or the boot ROM. Offsets are within it. */
export interface BusDevice {
  readonly name: string;
  /**
   * Its memory, while plain reads (or writes) of that are all that an access does. `read` and `write` are then not
   * called. Call `Bus.remap` whenever the answer changes.
   */
  direct(write: boolean): MemoryBlock | undefined;
  /** An access of 1, 2 or 4 bytes that stays within a page. */
  read(offset: number, size: number): number;
  write(offset: number, size: number, value: number): void;
  /** A byte for the debugger: no side effect. */
  peek(offset: number): number;
  /** Bytes within a page, from the loader or the debugger. Flash takes them directly. False if it cannot store them. */
  poke(offset: number, bytes: Uint8Array): boolean;
}

/** Where one 256-byte page of the address space leads, and at what cost. */
export interface Route {
  /** Undefined where nothing answers: reads give FFH and writes are lost. */
  readonly device: BusDevice | undefined;
  /** Of the page's first byte, within the device. */
  readonly offset: number;
  /** Of the data bus, in bytes. */
  readonly width: 1 | 2 | 4;
  /** States of the first bus cycle of an access, and of each further one. */
  readonly firstCycle: number;
  readonly nextCycle: number;
  /**
   * For timing that depends on earlier accesses (recovery, page mode, the WAIT pin): the states of a whole data
   * access. Such a page is never accessed by compiled code. Code fetches always use the fixed figures.
   */
  readonly statesOf?: (address: number, size: number) => number;
}

/** The memory controller and the MMU. Routes are cached until `Bus.remap`, so `route` must have no side effect. */
export interface AddressDecoder {
  route(pageAddress: number, accessType: AccessType): Route;
  /** A number below 1024 for the bank that an address now shows. Call `Bus.switchBank` when it changes. */
  viewAt?(address: number, accessType: AccessType): number;
}

export const OPEN_BUS = 0xff;

/** One cycle for each aligned unit of the bus width that the access touches (p.190). */
export function busCycles(width: number, address: number, size: number): number {
  return Math.ceil(((address % width) + size) / width);
}

export function accessStates(route: Route, address: number, size: number): number {
  if (route.statesOf) return route.statesOf(address, size);
  return route.firstCycle + (busCycles(route.width, address, size) - 1) * route.nextCycle;
}
