import { ACCESS_STATES } from '../../chip/isa/timing';
import { ARENA, PAGE_MASK, PAGE_SHIFT, type Arena } from './arena';
import { OPEN_BUS, PURPOSES, type AddressDecoder, type Purpose, type Route } from './route';

/**
 * The second word of a page table entry; the first, added to an address, gives the arena offset.
 * 0 sends translated code back to the interpreter.
 */
export const PAGE_TIMING = { firstExtraShift: 0, nextCycleShift: 8, widthShift: 16, valid: 1 << 24 } as const;

const NOTHING: Route = { device: undefined, offset: 0, width: 2, firstCycle: ACCESS_STATES, nextCycle: ACCESS_STATES };

/** Everything above the internal RAM: cached routes, and the page tables that translated code reads. */
export class ExternalSpace {
  decoder: AddressDecoder = { route: () => NOTHING };
  private readonly routes = new Map(PURPOSES.map((purpose) => [purpose, new Map<number, Route>()]));
  private readonly granted = { [ARENA.readPages]: [] as number[], [ARENA.writePages]: [] as number[] };

  constructor(private readonly arena: Arena) {}

  routeOf(address: number, purpose: Purpose): Route {
    const routes = this.routes.get(purpose)!;
    let route = routes.get(address >> PAGE_SHIFT);
    if (!route) routes.set(address >> PAGE_SHIFT, (route = this.decoder.route(address & ~PAGE_MASK, purpose)));
    return route;
  }

  /** The arena offset of an address, or -1 where it is not plain memory. */
  locate(route: Route, address: number, write: boolean): number {
    const block = route.device?.direct(write);
    if (!block) return -1;
    const offset = route.offset + (address & PAGE_MASK);
    return write ? block.locateForWrite(offset) : block.locate(offset);
  }

  peek(address: number, purpose: Purpose): number {
    const { device, offset } = this.routeOf(address, purpose);
    return device ? device.peek(offset + (address & PAGE_MASK)) : OPEN_BUS;
  }

  poke(address: number, bytes: Uint8Array, purpose: Purpose): boolean {
    const { device, offset } = this.routeOf(address, purpose);
    return device?.poke(offset + (address & PAGE_MASK), bytes) ?? false;
  }

  isGranted(address: number, write: boolean): boolean {
    return this.arena.words[entryOf(address, write) + 1] !== 0;
  }

  /** Lets translated code access the page of an address by itself. */
  grant(route: Route, address: number, located: number, write: boolean): void {
    const entry = entryOf(address, write);
    this.arena.words[entry] = located - address;
    this.arena.words[entry + 1] =
      PAGE_TIMING.valid |
      ((route.firstCycle - ACCESS_STATES) << PAGE_TIMING.firstExtraShift) |
      (route.nextCycle << PAGE_TIMING.nextCycleShift) |
      ((route.width >> 1) << PAGE_TIMING.widthShift);
    this.granted[tableOf(write)].push(entry);
  }

  revoke(write: boolean): void {
    const entries = this.granted[tableOf(write)];
    for (const entry of entries) this.arena.words[entry + 1] = 0;
    entries.length = 0;
  }

  forget(purposes: readonly Purpose[]): void {
    for (const purpose of purposes) this.routes.get(purpose)!.clear();
    if (purposes.includes('read')) this.revoke(false);
    if (purposes.includes('write')) this.revoke(true);
  }
}

function tableOf(write: boolean) {
  return write ? ARENA.writePages : ARENA.readPages;
}

function entryOf(address: number, write: boolean): number {
  return tableOf(write) / 4 + 2 * (address >> PAGE_SHIFT);
}
