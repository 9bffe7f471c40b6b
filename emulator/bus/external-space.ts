import { ACCESS_STATES } from '../../chip/isa/timing';
import { MEMORY_LAYOUT, PAGE_MASK, PAGE_SHIFT, type LinearMemory } from '../state/linear-memory';
import { ACCESS_TYPES, OPEN_BUS, type AccessType, type AddressDecoder, type Route } from './route';

/**
 * The second word of a page table entry; the first, added to an address, gives the linear memory offset.
 * 0 sends compiled code back to the interpreter.
 */
export const PAGE_TIMING = { firstExtraShift: 0, nextCycleShift: 8, widthShift: 16, valid: 1 << 24 } as const;

const NOTHING: Route = { device: undefined, offset: 0, width: 2, firstCycle: ACCESS_STATES, nextCycle: ACCESS_STATES };

/** Everything above the internal RAM: cached routes, and the page tables that compiled code reads. */
export class ExternalSpace {
  decoder: AddressDecoder = { route: () => NOTHING };
  private readonly routes = new Map(ACCESS_TYPES.map((accessType) => [accessType, new Map<number, Route>()]));
  private readonly granted = { [MEMORY_LAYOUT.readPages]: [] as number[], [MEMORY_LAYOUT.writePages]: [] as number[] };

  constructor(private readonly linearMemory: LinearMemory) {}

  routeOf(address: number, accessType: AccessType): Route {
    const routes = this.routes.get(accessType)!;
    let route = routes.get(address >> PAGE_SHIFT);
    if (!route) routes.set(address >> PAGE_SHIFT, (route = this.decoder.route(address & ~PAGE_MASK, accessType)));
    return route;
  }

  /** The linear memory offset of an address, or -1 where it is not plain memory. */
  locate(route: Route, address: number, write: boolean): number {
    const block = route.device?.direct(write);
    if (!block) return -1;
    const offset = route.offset + (address & PAGE_MASK);
    return write ? block.locateForWrite(offset) : block.locate(offset);
  }

  peek(address: number, accessType: AccessType): number {
    const { device, offset } = this.routeOf(address, accessType);
    return device ? device.peek(offset + (address & PAGE_MASK)) : OPEN_BUS;
  }

  poke(address: number, bytes: Uint8Array, accessType: AccessType): boolean {
    const { device, offset } = this.routeOf(address, accessType);
    return device?.poke(offset + (address & PAGE_MASK), bytes) ?? false;
  }

  isGranted(address: number, write: boolean): boolean {
    return this.linearMemory.words[entryOf(address, write) + 1] !== 0;
  }

  /** Lets compiled code access the page of an address by itself. */
  grant(route: Route, address: number, located: number, write: boolean): void {
    const entry = entryOf(address, write);
    this.linearMemory.words[entry] = located - address;
    this.linearMemory.words[entry + 1] =
      PAGE_TIMING.valid |
      ((route.firstCycle - ACCESS_STATES) << PAGE_TIMING.firstExtraShift) |
      (route.nextCycle << PAGE_TIMING.nextCycleShift) |
      ((route.width >> 1) << PAGE_TIMING.widthShift);
    this.granted[tableOf(write)].push(entry);
  }

  revoke(write: boolean): void {
    const entries = this.granted[tableOf(write)];
    for (const entry of entries) this.linearMemory.words[entry + 1] = 0;
    entries.length = 0;
  }

  forget(accessTypes: readonly AccessType[]): void {
    for (const accessType of accessTypes) this.routes.get(accessType)!.clear();
    if (accessTypes.includes('read')) this.revoke(false);
    if (accessTypes.includes('write')) this.revoke(true);
  }
}

function tableOf(write: boolean) {
  return write ? MEMORY_LAYOUT.writePages : MEMORY_LAYOUT.readPages;
}

function entryOf(address: number, write: boolean): number {
  return tableOf(write) / 4 + 2 * (address >> PAGE_SHIFT);
}
