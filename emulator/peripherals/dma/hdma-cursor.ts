import { ACCESS_STATES } from '../../../chip/isa/timing';
import { ADDRESS_MASK, RAM_END, RAM_START } from '../../../chip/memory-map';
import { accessStates, type AccessType } from '../../bus/route';
import type { BusMaster } from '../../bus/watches';
import type { Chip } from '../../core/chip';
import { PAGE_MASK, PAGE_SIZE } from '../../state/linear-memory';
import type { SdramController } from '../memory/sdram-controller';

/** Reading internal RAM takes a state (p.101). That writing it does too is unverified. */
const RAM_STATES = 1;
const NONE = -1;

/** One side of an HDMA copy. It looks an external page up once, and reaches plain memory in it directly. */
export class HdmaCursor {
  address = 0;
  /** Of the last access. */
  states = 0;
  private size = 1;
  private step = 0;
  private bursts = false;
  private first = false;
  private page = NONE;
  private pageBursts = false;
  /** The page's linear memory offset, while that is all that an access needs, and the states of such an access. */
  private location = NONE;
  private plainStates = 0;

  constructor(
    private readonly chip: Chip,
    private readonly sdram: SdramController,
    private readonly accessType: AccessType,
    private readonly master: BusMaster,
  ) {}

  /** `direction` is 1, 0 or -1. */
  begin(address: number, size: number, direction: number, burstsSdram: boolean): void {
    this.address = address;
    this.size = size;
    this.step = direction * size;
    this.bursts = burstsSdram;
    this.first = true;
    this.forgetPage();
  }

  forgetPage(): void {
    this.page = NONE;
  }

  read(): number {
    const { address, size, chip } = this;
    const location = this.locate(false);
    const value =
      location < 0
        ? chip.bus.read(address, size, this.accessType, this.master)
        : chip.linearMemory.load(location, size);
    this.advance(location);
    return value;
  }

  /** Returns whether the write may have changed the memory map. */
  write(value: number): boolean {
    const { address, size, chip } = this;
    const location = this.locate(true);
    if (location < 0) chip.bus.write(address, size, value, this.accessType, this.master);
    else chip.linearMemory.store(location, size, value);
    this.advance(location);
    return location < 0 && (address < RAM_START || address + size > RAM_END);
  }

  private locate(write: boolean): number {
    const { address } = this;
    if (address < RAM_END) return NONE;
    const offset = address & PAGE_MASK;
    if (address - offset !== this.page) this.enterPage(address - offset, write);
    return this.location < 0 || offset + this.size > PAGE_SIZE ? NONE : this.location + offset;
  }

  private enterPage(page: number, write: boolean): void {
    const { external, watches, code } = this.chip.bus;
    const route = external.routeOf(page, this.accessType);
    const location = external.locate(route, page, write);
    const isPlain = !route.statesOf && !watches.covers(page, PAGE_SIZE, write) && !(write && code?.holdsCode(location));
    this.page = page;
    this.pageBursts = this.bursts && this.sdram.holds(page, this.accessType);
    this.location = isPlain ? location : NONE;
    // Steps are whole units, so every access in the page has the same number of bus cycles.
    if (isPlain) this.plainStates = accessStates(route, this.address, this.size);
  }

  private advance(location: number): void {
    const { address } = this;
    const single = location < 0 ? ACCESS_STATES + this.chip.bus.takeWaitStates() : this.plainStates;
    if (address < RAM_END) this.states = address < RAM_START ? ACCESS_STATES : RAM_STATES;
    else this.states = this.pageBursts ? this.sdram.burstStates(address, this.size, this.first) : single;
    this.first = false;
    this.address = (address + this.step) & ADDRESS_MASK;
  }
}
