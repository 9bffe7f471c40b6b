import { NON_MASKABLE, type HaltMode } from '../../../chip/vectors';
import type { Chip } from '../../core/chip';
import type { Alarm } from '../../time/alarm';

/** What the reserved code of HALTM does is not known. */
const MODE_IF_RESERVED = 'IDLE2';
const WARM_UP_IF_RESERVED = 1;

/** HALT, its three modes and the ways out of them (p.34-39). */
export class Standby {
  private readonly warmUp: Alarm;
  private readonly warmUpCycles: () => number | undefined;
  private readonly chosenMode: () => HaltMode | undefined;

  constructor(private readonly chip: Chip) {
    const { sfrs, clocks } = chip;
    this.chosenMode = sfrs.field('SYSCR2.HALTM').decoder('halt mode');
    this.warmUpCycles = sfrs.field('SYSCR2.WUPTM').decoder('cycles');
    this.warmUp = clocks.oscillator.alarm('warm-up after STOP', () => clocks.setMode('RUN'));
    chip.cpu.halted.on(() => clocks.setMode(this.chosenMode() ?? MODE_IF_RESERVED));
    this.offerWarmUpTimer();
    chip.describe('CLOCK', () => this.describe());
  }

  /** The mode that an interrupt request could end. */
  get haltMode(): HaltMode | undefined {
    const { mode } = this.chip.clocks;
    return mode === 'IDLE2' || mode === 'IDLE1' || mode === 'STOP' ? mode : undefined;
  }

  wakeIfRequested(): void {
    const { clocks, interrupts } = this.chip;
    const mode = this.haltMode;
    if (!mode || !interrupts.wakes(mode)) return;
    clocks.setMode(mode === 'STOP' ? 'WARM-UP' : 'RUN');
    if (mode === 'STOP') this.warmUp.after(this.warmUpCycles() ?? WARM_UP_IF_RESERVED);
  }

  /** Firmware can run the warm-up timer too: WUEF reads 1 until it is done, whatever is written meanwhile. */
  private offerWarmUpTimer(): void {
    const warming = this.chip.sfrs.field('SYSCR0.WUEF');
    const timer = this.chip.clocks.oscillator.alarm('warm-up timer', () => (warming.isSet = false));
    warming.register.onWrite(() => {
      if (warming.isSet && !timer.isSet) timer.after(this.warmUpCycles() ?? WARM_UP_IF_RESERVED);
      warming.isSet = timer.isSet;
    });
  }

  private describe(): string[] {
    const { clocks, interrupts } = this.chip;
    const mode = this.haltMode;
    if (clocks.mode === 'WARM-UP') return ['Warming up after STOP'];
    if (!mode) return [`HALT enters ${this.chosenMode() ?? MODE_IF_RESERVED}`];
    const sources = interrupts.lines
      .filter((line) => line.source.name !== NON_MASKABLE && interrupts.canWake(line, mode))
      .map(({ source }) => source.name);
    return [`Halted in ${mode}; ${sources.join(' or ') || 'no maskable interrupt'} can end it`];
  }
}
