import { Emitter } from '../../../base/emitter';
import { formatHz } from '../../../base/units';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import { TICKS_PER_CRYSTAL_CYCLE } from '../../time/scheduler';

/** What the reserved gear codes do is not known: they are taken as the slowest. */
const SLOWEST_GEAR = 4;
/** A divide-by-2 follows PLL0: only that fits both its x12 or x16 and the 60 or 80 MHz of p.4. */
const PLL_DIVIDER = 2;
/** 48 MHz from 10 MHz (p.4). */
const PLL1_RATIO = 4.8;

/** The clock gear, the two PLLs and the choice of the USB clock (3.3). */
export class ClockGear {
  /** Something that this block's getters report may have changed. */
  readonly changed = new Emitter();
  private readonly gear: Field;
  private readonly selected: Field;
  private readonly pll0: Field;
  private readonly pll1: Field;
  private readonly usbClock: Field;
  private readonly multiplier: () => number | undefined;
  private readonly locked: { pll0: boolean; pll1: boolean };

  constructor(private readonly chip: Chip) {
    const { sfrs, clocks } = chip;
    this.gear = sfrs.field('SYSCR1.GEAR');
    this.selected = sfrs.field('PLLCR0.FCSEL');
    this.pll0 = sfrs.field('PLLCR1.PLL0');
    this.pll1 = sfrs.field('PLLCR1.PLL1');
    this.usbClock = sfrs.field('SYSCR0.USBCLK');
    this.multiplier = sfrs.field('PLLCR1.PLLTIMES').decoder('factor');
    this.locked = chip.state('PLLs locked', () => ({ pll0: false, pll1: false }));
    this.watchLockUp();

    const slowOscillator = sfrs.field('SYSCR0.XTEN');
    clocks.slowOscillatorOn = () => slowOscillator.isSet;
    const apply = () => {
      const ratio = this.pll0Selected && this.pll0.isSet ? this.pllRatio : 1;
      clocks.setTicksPerState((TICKS_PER_CRYSTAL_CYCLE / ratio) * this.gearDivider);
    };
    for (const { register } of [this.gear, slowOscillator, this.selected, this.pll0]) register.onWrite(apply);
    chip.wasReset.on(apply);
    clocks.changed.on(() => this.changed.emit());
    chip.describe('CLOCK', () => this.describe());
  }

  get pll0Running(): boolean {
    return this.pll0.isSet;
  }

  get pll0Locked(): boolean {
    return this.locked.pll0;
  }

  /** fc is to come from PLL0. While that is stopped the emulator keeps to fOSCH, where the chip would have no clock. */
  get pll0Selected(): boolean {
    return this.selected.isSet;
  }

  get pll1Locked(): boolean {
    return this.locked.pll1;
  }

  /** fPLL, 0 while PLL0 is stopped. That I2S gets it after the divide-by-2 is unverified. */
  get pllHz(): number {
    return this.pll0.isSet ? this.chip.clocks.oscillator.hz * this.pllRatio : 0;
  }

  /** The X1USB pin is taken to have its clock. */
  get usbClockRuns(): boolean {
    const source = this.usbClock.setting('usb clock');
    return this.chip.clocks.oscillator.running && (source === 'X1USB' || (source === 'PLL1' && this.pll1.isSet));
  }

  private get pllRatio(): number {
    return this.multiplier()! / PLL_DIVIDER;
  }

  private get gearDivider(): number {
    return 1 << Math.min(this.gear.value, SLOWEST_GEAR);
  }

  /** One counter and one flag serve both PLLs: starting either starts the count again (inferred). */
  private watchLockUp(): void {
    const { chip, pll0, pll1, locked } = this;
    const finished = chip.sfrs.field('PLLCR0.LUPFG');
    const cycles = chip.sfrs.field('PLLCR1.LUPSEL').decoder('cycles');
    const lockUp = chip.clocks.oscillator.alarm('PLL lock-up', () => {
      finished.isSet = true;
      Object.assign(locked, { pll0: pll0.isSet, pll1: pll1.isSet });
      this.changed.emit();
    });
    pll0.register.onWrite((_, previous) => {
      locked.pll0 &&= pll0.isSet;
      locked.pll1 &&= pll1.isSet;
      const started = [pll0, pll1].some((pll) => pll.isSet && !pll.of(previous));
      if (!started && (pll0.isSet || pll1.isSet)) return;
      finished.isSet = false;
      lockUp.after(started ? cycles()! : Infinity);
    });
  }

  private describe(): string[] {
    const { clocks, scheduler } = this.chip;
    const { crystalHz } = scheduler;
    const pll = (name: string, ratio: number, locked: boolean) =>
      `${name} ${formatHz(crystalHz * ratio)}, ${locked ? 'locked' : 'locking'}`;
    const source = this.pll0Selected && this.pll0.isSet ? 'PLL0' : `X1 (${formatHz(crystalHz)})`;
    return [
      `fSYS ${formatHz(clocks.systemHz)} from ${source}${this.gearDivider > 1 ? ` / ${this.gearDivider}` : ''}`,
      ...(this.pll0.isSet ? [pll('PLL0', this.pllRatio, this.pll0Locked)] : []),
      ...(this.pll0Selected && !this.pll0.isSet ? ['PLL0 is selected but stopped'] : []),
      ...(this.pll1.isSet ? [pll('PLL1', PLL1_RATIO, this.pll1Locked)] : []),
      ...(this.usbClockRuns ? [`USB clock from ${this.usbClock.meaning}`] : []),
      ...(clocks.slow.running ? [] : ['fs stopped']),
    ];
  }
}
