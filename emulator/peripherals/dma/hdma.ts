import { addressH } from '../../../base/hex';
import type { Field } from '../../bus/sfr/field';
import type { Register } from '../../bus/sfr/register';
import type { Chip } from '../../core/chip';
import type { Alarm } from '../../time/alarm';
import type { SdramController } from '../memory/sdram-controller';
import { HdmaCursor } from './hdma-cursor';
import { COUNT_RANGE, formatUnits, lowestChannel, type DmaRequests } from './requests';

const CHANNELS = 6;
/** One step of HDMATR (p.108). */
const LIMIT_UNIT_STATES = 256;
/** What the first access takes more than the others (p.101). */
const START_STATES = 1;
/** Unverified: after HDMA has let go, the CPU can start an instruction before HDMA asks again. */
const PAUSE_STATES = 1;
/** For the reserved size code. */
const WIDEST_UNIT = 4;

const STEPS_IF_RESERVED = { source: 0, destination: 0 };

function channelOf(chip: Chip, sdram: SdramController, number: number) {
  const { sfrs } = chip;
  const parity = number % 2 === 0 ? 'even' : 'odd';
  return {
    number,
    reader: new HdmaCursor(chip, sdram, `${parity} DMA source`, `HDMA ${number}`),
    writer: new HdmaCursor(chip, sdram, `${parity} DMA destination`, `HDMA ${number}`),
    source: sfrs.register(`HDMAS${number}`),
    destination: sfrs.register(`HDMAD${number}`),
    unitsPerRequest: sfrs.register(`HDMACA${number}`),
    requestsLeft: sfrs.register(`HDMACB${number}`),
    steps: sfrs.field(`HDMAM${number}.D${number}MODE`).decoder('dma steps'),
    unit: sfrs.field(`HDMAM${number}.D${number}SIZE`).decoder('bytes'),
    burstsSdram: sfrs.field(`SDBLS.SDBL${number}`),
  } as const;
}
type Channel = ReturnType<typeof channelOf>;

interface HdmaState {
  /** The channel that has the bus. */
  holder: number | null;
  /** A bit for each channel whose request is partly served, and for each whose request is a soft start. */
  begun: number;
  softStarted: number;
  /** The hidden copies of HDMACAn. */
  unitsLeft: number[];
}

/**
 * The six channels that take the bus from the CPU (3.6). The data of one hold of the bus moves at its start; the count
 * and the interrupt follow at its end. That the end leaves DMAnV and HDMAE as they are is unverified.
 */
export class Hdma {
  private readonly channels: readonly Channel[];
  private readonly enabled: Register;
  private readonly limited: Field;
  private readonly limit: Field;
  private readonly state: HdmaState;
  private readonly start: Alarm;
  private readonly release: Alarm;

  constructor(
    private readonly chip: Chip,
    private readonly dma: DmaRequests,
    sdram: SdramController,
  ) {
    const { sfrs, clocks } = chip;
    this.channels = Array.from({ length: CHANNELS }, (_, number) => channelOf(chip, sdram, number));
    this.state = chip.state<HdmaState>('HDMA', () => ({
      holder: null,
      begun: 0,
      softStarted: 0,
      unitsLeft: new Array<number>(CHANNELS).fill(0),
    }));
    this.limited = sfrs.field('HDMATR.DMATE');
    this.limit = sfrs.field('HDMATR.DMATR');
    this.start = clocks.system.alarm('HDMA start', () => this.takeBus());
    this.release = clocks.system.alarm('HDMA release', () => this.releaseBus());
    this.enabled = sfrs.register('HDMAE').onWrite(() => {
      this.state.begun &= this.enabled.value;
      this.startIfAsked(0);
    });
    dma.changed.on(() => this.startIfAsked(0));
    chip.describe('DMAC', () => this.describe());
  }

  /** A bit for each channel that would serve a request. */
  get ready(): number {
    return this.enabled.value & this.dma.forHdma;
  }

  private get asking(): number {
    return (this.dma.waiting | this.state.begun) & this.ready;
  }

  private startIfAsked(delay: number): void {
    if (this.asking !== 0 && this.state.holder === null && !this.start.isSet) this.start.after(delay);
  }

  private takeBus(): void {
    const { state, asking } = this;
    if (asking === 0) return;
    const { arbiter, scheduler } = this.chip;
    const channel = this.channels[lowestChannel(asking)];
    state.holder = channel.number;
    if (!(state.begun & (1 << channel.number))) this.begin(channel);
    arbiter.take(this.copy(channel), 'hdma');
    this.release.after(arbiter.heldUntil - scheduler.statesAt(scheduler.now));
  }

  private begin({ number, unitsPerRequest }: Channel): void {
    const { state } = this;
    const bit = 1 << number;
    const trigger = this.dma.triggerOf(number);
    state.begun |= bit;
    state.softStarted = trigger?.pending ? state.softStarted & ~bit : state.softStarted | bit;
    state.unitsLeft[number] = unitsPerRequest.value || COUNT_RANGE;
    trigger?.clear();
  }

  /** Copies as much of the request as HDMATR allows, and returns the states taken. */
  private copy(channel: Channel): number {
    const { number, reader, writer } = channel;
    const size = channel.unit() ?? WIDEST_UNIT;
    const steps = channel.steps() ?? STEPS_IF_RESERVED;
    const limit = (this.limited.isSet && this.limit.value * LIMIT_UNIT_STATES) || Infinity;
    reader.begin(channel.source.value, size, steps.source, channel.burstsSdram.isSet);
    writer.begin(channel.destination.value, size, steps.destination, channel.burstsSdram.isSet);
    let left = this.state.unitsLeft[number];
    let states = START_STATES;
    do {
      if (writer.write(reader.read())) {
        reader.forgetPage();
        writer.forgetPage();
      }
      states += reader.states + writer.states;
    } while (--left > 0 && states + reader.states + writer.states <= limit);
    channel.source.value = reader.address;
    channel.destination.value = writer.address;
    this.state.unitsLeft[number] = left;
    return states;
  }

  private releaseBus(): void {
    const { state, dma } = this;
    const { number, requestsLeft } = this.channels[state.holder!];
    const bit = 1 << number;
    // Also when HDMATR has cut the request short (p.99).
    if (state.softStarted & bit) dma.finishSoftStart(number);
    state.softStarted &= ~bit;
    if (state.unitsLeft[number] === 0) {
      state.begun &= ~bit;
      requestsLeft.value--;
      if (requestsLeft.value === 0) dma.endOf(number).raise();
    }
    state.holder = null;
    this.startIfAsked(this.chip.arbiter.backlog + PAUSE_STATES);
  }

  private describe(): string[] {
    const lines = this.channels
      .filter(({ number }) => this.enabled.value & (1 << number))
      .map(({ number, source, destination, unitsPerRequest, requestsLeft, unit }) => {
        if (!(this.ready & (1 << number)))
          return `HDMA ${number} is enabled, but DMASEL gives its requests to micro DMA`;
        const trigger = this.dma.triggerOf(number)?.source.name ?? 'soft start';
        const block = `${formatUnits(unitsPerRequest.value || COUNT_RANGE, unit() ?? WIDEST_UNIT)} a request`;
        const progress = this.state.begun & (1 << number) ? 'copying' : 'next';
        const place = `${progress} from ${addressH(source.value)} to ${addressH(destination.value)}`;
        return `HDMA ${number} on ${trigger}: ${block}, count ${requestsLeft.value}, ${place}`;
      });
    return lines.length > 0 ? lines : ['Off'];
  }
}
