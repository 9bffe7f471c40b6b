import { ACCESS_STATES } from '../../chip/isa/timing';
import { ADDRESS_SPACE } from '../../chip/memory-map';
import { MEMORY_LAYOUT, PAGE_MASK, PAGE_SHIFT, type LinearMemory } from '../state/linear-memory';
import { PageTable, WINDOW_SHIFT, WINDOWS } from './page-table';
import { ACCESS_TYPES, accessStates, OPEN_BUS, type AccessType, type AddressDecoder, type Route } from './route';

/**
 * Byte offsets in an entry of the read or the write table. After the page's location come the wait states of an aligned
 * byte, word and long, and what a word or long at an odd address adds.
 */
export const DATA_PAGE = { location: 0, waits: 4, oddWaits: 7, size: 8 } as const;
/** An entry of the code table has a word for each register bank, which the JIT fills. */
export const CODE_PAGE_BYTES = 16;

const MAX_ROUTES = 0x10000;
const PAGE_NUMBER_BITS = 16;
const NOTHING: Route = { device: undefined, offset: 0, width: 2, firstCycle: ACCESS_STATES, nextCycle: ACCESS_STATES };

/** What is known of the address space for one type of access. */
interface AccessMap {
  /** By window: the decoder's number for the bank that it shows. */
  readonly views: Int32Array;
  /** By `keyOf`. */
  readonly routes: Map<number, Route>;
  readonly table: PageTable | undefined;
}

/** Everything above the internal RAM: cached routes, and the page tables that compiled code reads. */
export class ExternalSpace {
  decoder: AddressDecoder = { route: () => NOTHING };
  readonly codePages: PageTable;
  /** By window: which bank code is fetched from. */
  readonly fetchViews: Int32Array;
  private readonly readPages: PageTable;
  private readonly writePages: PageTable;
  private readonly maps: ReadonlyMap<AccessType, AccessMap>;
  /** The pages that compiled code may write to. */
  private readonly writableLocations = new Set<number>();

  constructor(linearMemory: LinearMemory) {
    this.readPages = new PageTable(linearMemory, MEMORY_LAYOUT.readPages, DATA_PAGE.size);
    this.writePages = new PageTable(linearMemory, MEMORY_LAYOUT.writePages, DATA_PAGE.size);
    this.codePages = new PageTable(linearMemory, MEMORY_LAYOUT.codePages, CODE_PAGE_BYTES);
    const tables: Partial<Record<AccessType, PageTable>> = {
      read: this.readPages,
      write: this.writePages,
      fetch: this.codePages,
    };
    this.maps = new Map(
      ACCESS_TYPES.map((type) => [type, { views: new Int32Array(WINDOWS), routes: new Map(), table: tables[type] }]),
    );
    this.fetchViews = this.maps.get('fetch')!.views;
  }

  routeOf(address: number, accessType: AccessType): Route {
    const { routes, views } = this.maps.get(accessType)!;
    const key = keyOf(address, views);
    let route = routes.get(key);
    if (route) return route;
    if (routes.size === MAX_ROUTES) routes.clear();
    routes.set(key, (route = this.decoder.route(address & ~PAGE_MASK, accessType)));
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
    return (write ? this.writePages : this.readPages).get(address, DATA_PAGE.location >> 2) !== 0;
  }

  /** Lets compiled code access the page of an address by itself. */
  grant(route: Route, address: number, located: number, write: boolean): void {
    const table = write ? this.writePages : this.readPages;
    const location = located - (address & PAGE_MASK);
    const waits = (size: number) => accessStates(route, 0, size) - ACCESS_STATES;
    const oddWaits = accessStates(route, 1, 2) - accessStates(route, 0, 2);
    table.set(address, DATA_PAGE.location >> 2, location);
    table.set(address, DATA_PAGE.waits >> 2, waits(1) | (waits(2) << 8) | (waits(4) << 16) | (oddWaits << 24));
    if (write) this.writableLocations.add(location);
  }

  revokeWrites(): void {
    this.writePages.clear();
    this.writableLocations.clear();
  }

  revokeWritesTo(pageLocation: number): void {
    if (this.writableLocations.has(pageLocation)) this.revokeWrites();
  }

  updateViews(accessType: AccessType, start: number, size: number): void {
    const { views, table } = this.maps.get(accessType)!;
    for (let window = start >> WINDOW_SHIFT; window < (start + size) >> WINDOW_SHIFT; window++) {
      const view = this.decoder.viewAt?.(window << WINDOW_SHIFT, accessType) ?? 0;
      if (view === views[window]) continue;
      views[window] = view;
      table?.show(window, view);
    }
  }

  forget(): void {
    for (const [accessType, { routes, table }] of this.maps) {
      if (routes.size > 0) routes.clear();
      table?.clear();
      this.updateViews(accessType, 0, ADDRESS_SPACE);
    }
    this.writableLocations.clear();
  }
}

/** Names a page together with the bank that shows there. */
export function keyOf(address: number, views: Int32Array): number {
  return (address >> PAGE_SHIFT) | (views[address >> WINDOW_SHIFT] << PAGE_NUMBER_BITS);
}
