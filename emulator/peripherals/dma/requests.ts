import { Emitter } from '../../../base/emitter';
import { MICRO_DMA_CHANNELS } from '../../../chip/isa/registers';
import { NON_MASKABLE } from '../../../chip/vectors';
import type { Field } from '../../bus/sfr/field';
import type { Register } from '../../bus/sfr/register';
import type { Chip } from '../../core/chip';
import type { InterruptLine } from '../../core/interrupts';

interface Channel {
  readonly startVector: Field;
  readonly end: InterruptLine;
  /** The source that `startVector` names, unless a lower channel has it (p.73). */
  trigger: InterruptLine | undefined;
}

/** What a count of 0 stands for. */
export const COUNT_RANGE = 0x10000;

/** "16 x 4 bytes". */
export function formatUnits(count: number, size: number): string {
  return `${count} x ${size} ${size === 1 ? 'byte' : 'bytes'}`;
}

/** The lowest channel of a set, which has a bit for each. */
export function lowestChannel(channels: number): number {
  return 31 - Math.clz32(channels & -channels);
}

/** The start vectors, soft starts and end interrupts, which micro DMA and HDMA share (p.72-74). */
export class DmaRequests {
  /** A bit for each channel whose source or soft start is waiting. */
  waiting = 0;
  /** `waiting` or `forHdma` may have changed. */
  readonly changed = new Emitter();
  /** A channel has ended, with its interrupt enabled but SIMC bit 7 left at 0, against p.72. */
  readonly endedWithoutSimcBit = new Emitter<number>();
  private readonly channels: readonly Channel[];
  private readonly softStart: Register;
  private readonly hdmaSelect: Register;
  private readonly simcBit: Field;

  constructor(private readonly chip: Chip) {
    const { sfrs, interrupts } = chip;
    const reroute = () => this.reroute();
    this.channels = Array.from({ length: MICRO_DMA_CHANNELS }, (_, number) => ({
      startVector: sfrs.register(`DMA${number}V`).onWrite(reroute).field(`DMA${number}V`),
      end: interrupts.line(`INTTC${number}`),
      trigger: undefined,
    }));
    this.softStart = sfrs.register('DMAR').onWrite((_, previous) => {
      // Writing 0 does not take back a request.
      this.softStart.value |= previous;
      this.update();
    });
    this.hdmaSelect = sfrs.register('DMASEL').onWrite(() => this.update());
    this.simcBit = sfrs.field('SIMC.BIT7');
    interrupts.changed.on((line) => {
      if (line.dmaChannel !== undefined) this.update();
    });
    chip.wasReset.on(reroute);
    chip.registry.restored.on(reroute);
  }

  /** A bit for each channel that HDMA serves. */
  get forHdma(): number {
    return this.hdmaSelect.value;
  }

  triggerOf(channel: number): InterruptLine | undefined {
    return this.channels[channel].trigger;
  }

  endOf(channel: number): InterruptLine {
    return this.channels[channel].end;
  }

  finishSoftStart(channel: number): void {
    this.softStart.value &= ~(1 << channel);
    this.update();
  }

  /** Later requests of the source go to the next channel that names it, or else to its handler. */
  clearStartVector(channel: number): void {
    this.channels[channel].startVector.value = 0;
    this.reroute();
  }

  /** The note on SIMC (p.83) is about micro DMA alone: HDMA raises its `endOf` directly. */
  raiseMicroDmaEnd(channel: number): void {
    const { end } = this.channels[channel];
    if (end.level > 0 && !this.simcBit.isSet) this.endedWithoutSimcBit.emit(channel);
    end.raise();
  }

  private reroute(): void {
    const { interrupts } = this.chip;
    for (const { trigger } of this.channels) if (trigger) trigger.dmaChannel = undefined;
    this.channels.forEach((channel, number) => {
      const line = interrupts.lineWithStartVector(channel.startVector.value);
      channel.trigger = line?.dmaChannel === undefined && line?.source.name !== NON_MASKABLE ? line : undefined;
      if (channel.trigger) channel.trigger.dmaChannel = number;
    });
    interrupts.update();
    this.update();
  }

  private update(): void {
    let waiting = this.softStart.value;
    for (let number = 0; number < this.channels.length; number++) {
      if (this.channels[number].trigger?.pending) waiting |= 1 << number;
    }
    this.waiting = waiting;
    this.changed.emit();
  }
}
