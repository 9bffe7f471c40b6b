import { addressH } from '../../../base/hex';
import { CONTROL, MICRO_DMA_CHANNELS } from '../../../chip/isa/registers';
import { ADDRESS_MASK } from '../../../chip/memory-map';
import type { Register } from '../../bus/sfr/register';
import type { BusMaster } from '../../bus/watches';
import type { Chip } from '../../core/chip';
import { COUNT_RANGE, formatUnits, lowestChannel, type DmaRequests } from './requests';

/** A request is served as this level, whatever the source's own (p.72). */
export const MICRO_DMA_LEVEL = 6;

/** By DMAMn bits 4:2 (p.75). The meanings of codes 4 to 6 are unverified, and that of 7 is inferred. */
const MODES = [
  { counter: false, source: 0, destination: 1, states: 5 },
  { counter: false, source: 0, destination: -1, states: 5 },
  { counter: false, source: 1, destination: 0, states: 5 },
  { counter: false, source: -1, destination: 0, states: 5 },
  { counter: false, source: 1, destination: 1, states: 6 },
  { counter: false, source: -1, destination: -1, states: 6 },
  { counter: false, source: 0, destination: 0, states: 5 },
  { counter: true, source: 0, destination: 0, states: 5 },
];
/** By DMAMn bits 1:0. The last code is reserved. */
const UNIT_BYTES = [1, 2, 4, 4];
const MASTERS = Array.from({ length: MICRO_DMA_CHANNELS }, (_, channel): BusMaster => `micro DMA ${channel}`);

/** The eight channels that the CPU runs between instructions (p.72-75). */
export class MicroDma {
  /** A bit for each channel that has a transfer to make. */
  requests = 0;
  private readonly burst: Register;
  private readonly state: { bursting: number };

  constructor(
    private readonly chip: Chip,
    private readonly dma: DmaRequests,
  ) {
    this.state = chip.state('micro DMA', () => ({ bursting: 0 }));
    this.burst = chip.sfrs.register('DMAB');
    dma.changed.on(() => this.update());
    chip.describe('INTC', () => MASTERS.flatMap((_, channel) => this.describe(channel)));
  }

  /** Moves one unit for the lowest channel that asks, and returns the states taken. */
  transfer(): number {
    const { dma, state } = this;
    const channel = lowestChannel(this.requests);
    const bit = 1 << channel;
    const trigger = dma.triggerOf(channel);
    const bursts = (this.burst.value & bit) !== 0;
    // The flag goes first, as the transfer itself can make the source ask again. A burst keeps it to its end (p.76).
    const servesTrigger = !bursts && trigger?.pending === true;
    if (servesTrigger) trigger.clear();

    const states = this.move(channel);
    const ended = this.countOf(channel) === 0;
    state.bursting = bursts && !ended ? state.bursting | bit : state.bursting & ~bit;
    if (bursts ? ended : !servesTrigger) dma.finishSoftStart(channel);
    if (ended) {
      if (bursts) trigger?.clear();
      dma.clearStartVector(channel);
      dma.raiseMicroDmaEnd(channel);
    }
    this.update();
    return states;
  }

  private move(channel: number): number {
    const { cpu, bus } = this.chip;
    const { counter, source: sourceStep, destination: destinationStep, states } = this.modeOf(channel);
    const size = this.unitOf(channel);
    const master = MASTERS[channel];
    const source = cpu.control(CONTROL.DMAS + 4 * channel, 4);
    const destination = cpu.control(CONTROL.DMAD + 4 * channel, 4);
    if (!counter) bus.write(destination, size, bus.read(source, size, 'read', master), 'write', master);
    cpu.setControl(CONTROL.DMAS + 4 * channel, 4, source + (counter ? 1 : sourceStep * size));
    cpu.setControl(CONTROL.DMAD + 4 * channel, 4, destination + destinationStep * size);
    cpu.setControl(CONTROL.DMAC + 4 * channel, 2, this.countOf(channel) - 1);
    return states;
  }

  private modeOf(channel: number) {
    return MODES[(this.chip.cpu.control(CONTROL.DMAM + 4 * channel, 1) >> 2) % MODES.length];
  }

  private unitOf(channel: number): number {
    return UNIT_BYTES[this.chip.cpu.control(CONTROL.DMAM + 4 * channel, 1) % UNIT_BYTES.length];
  }

  private countOf(channel: number): number {
    return this.chip.cpu.control(CONTROL.DMAC + 4 * channel, 2);
  }

  private update(): void {
    this.requests = (this.dma.waiting | this.state.bursting) & ~this.dma.forHdma;
    this.chip.cpu.showRequest('micro DMA', this.requests === 0 ? 0 : MICRO_DMA_LEVEL);
  }

  private describe(channel: number): string[] {
    const bit = 1 << channel;
    const trigger = this.dma.triggerOf(channel);
    if (this.dma.forHdma & bit || !(trigger ?? this.requests & bit)) return [];
    const address = (code: number) => addressH(this.chip.cpu.control(code + 4 * channel, 4) & ADDRESS_MASK);
    const left = this.countOf(channel) || COUNT_RANGE;
    const work = this.modeOf(channel).counter
      ? `counts, ${left} to go`
      : `${formatUnits(left, this.unitOf(channel))} to go, from ${address(CONTROL.DMAS)} to ${address(CONTROL.DMAD)}`;
    const burst = this.burst.value & bit ? ', in a burst' : '';
    return [`Micro DMA ${channel} on ${trigger?.source.name ?? 'soft start'}: ${work}${burst}`];
  }
}
