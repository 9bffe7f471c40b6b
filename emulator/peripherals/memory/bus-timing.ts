import { RAM_END } from '../../../chip/memory-map';
import { busCycles, type AccessType, type Route } from '../../bus/route';
import type { Chip } from '../../core/chip';
import type { Signal } from '../../pins/signal';
import type { Alarm } from '../../time/alarm';
import { areaAt, type ChipSelectArea } from './areas';

const NO_PAGE = -1;
/** The WAIT pin is sampled each state at first, and less often as a stall goes on, which bounds the error by this. */
const STALL_PRECISION = 1 / 64;
const MAX_SAMPLING_STATES = 4096;

type Timing = Pick<Route, 'width' | 'firstCycle' | 'nextCycle' | 'statesOf'>;

/** The length of bus cycles, and what makes it depend on earlier ones: recovery, page mode, WAIT (p.191-199). */
export class BusTiming {
  private readonly state: { recovering: number | null; openPage: number; stalledFor: number };
  private readonly waitPin: Signal;
  private readonly sampleWait: Alarm;

  constructor(private readonly chip: Chip) {
    this.state = chip.state<BusTiming['state']>('bus timing', () => ({
      recovering: null,
      openPage: NO_PAGE,
      stalledFor: 0,
    }));
    this.waitPin = chip.signals.get('WAIT');
    this.sampleWait = chip.clocks.system.alarm('WAIT pin', () => this.stall());
  }

  /** `bankOffset` turns the page's logical addresses into physical ones. */
  timingOf(areas: readonly ChipSelectArea[], area: ChipSelectArea, accessType: AccessType, bankOffset: number): Timing {
    const writes =
      accessType === 'write' || accessType === 'even DMA destination' || accessType === 'odd DMA destination';
    const { first, next, usesWaitPin } = writes ? area.write : area.read;
    const { width } = area;
    const page = writes ? undefined : area.page;
    if (accessType === 'fetch' || accessType === 'lcd') {
      // These read in order, so page mode shows as the mean over a page.
      const nextCycle = page ? page.states + ((next - page.states) * width) / page.bytes : next;
      return { width, firstCycle: first, nextCycle };
    }
    const recovers = areas.some(({ enabled, recovery }) => enabled && recovery);
    if (!recovers && !page && !usesWaitPin) return { width, firstCycle: first, nextCycle: next };

    const byCpu = accessType === 'read' || accessType === 'write' || accessType === 'vector';
    const statesOf = (address: number, size: number) => {
      const { pc } = this.chip.cpu;
      // Code that runs from external memory is fetched between any two of its accesses.
      const code = byCpu && pc >= RAM_END ? areaAt(areas, pc) : undefined;
      if (code?.page) this.state.openPage = NO_PAGE;
      const cycles = busCycles(width, address, size);
      let states = page ? 0 : first + (cycles - 1) * next;
      for (let i = 0; page && i < cycles; i++) {
        states += this.staysInPage(Math.floor((address + bankOffset + i * width) / page.bytes)) ? page.states : first;
      }
      if (recovers) states += (code ? this.turnTo(code) : 0) + this.turnTo(area) + (code ? this.turnTo(code) : 0);
      if (usesWaitPin && this.isWaitLow) this.sampleWait.after(states);
      return states;
    };
    return { width, firstCycle: first, nextCycle: next, statesOf };
  }

  private get isWaitLow(): boolean {
    return this.waitPin.routed && !this.waitPin.level;
  }

  /** That a burst ends only by leaving its page is unverified. */
  private staysInPage(page: number): boolean {
    const stays = page === this.state.openPage;
    this.state.openPage = page;
    return stays;
  }

  /** Returns the dummy states that come before a cycle in this area. */
  private turnTo({ block = -1, recovery }: ChipSelectArea): number {
    const { recovering } = this.state;
    this.state.recovering = recovery ? block : null;
    return recovering !== null && recovering !== block ? 1 : 0;
  }

  /** An instruction cannot be stopped half-way, so the CPU waits after the one that made the access. */
  private stall(): void {
    const { state } = this;
    const { arbiter, scheduler } = this.chip;
    if (!this.isWaitLow) {
      state.stalledFor = 0;
      return;
    }
    const states = Math.min(Math.ceil((state.stalledFor + 1) * STALL_PRECISION), MAX_SAMPLING_STATES);
    state.stalledFor += states;
    arbiter.take(states, 'wait');
    this.sampleWait.after(arbiter.heldUntil - scheduler.statesAt(scheduler.now));
  }
}
