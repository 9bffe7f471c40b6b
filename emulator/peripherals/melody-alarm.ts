import { Emitter } from '../../base/emitter';
import { formatHz } from '../../base/units';
import type { Setting } from '../../chip/sfr/settings';
import type { Field } from '../bus/sfr/field';
import type { Chip } from '../core/chip';
import { driveWaveform, gated, inverted, LOW, pulseTrain, type Stretch } from '../pins/pulses';
import type { Alarm } from '../time/alarm';
import { SLOW_CLOCK_HZ } from '../time/clocks';

const SECOND = SLOW_CLOCK_HZ;
const ALARM_TONE_PERIOD = SECOND / 4096;

/**
 * By bit of ALM (p.594), in fs cycles. Unverified: all of AL8, that a gap is as long as a beep, and that a pattern
 * which does not repeat counts from the clearing of the counter.
 */
const PATTERNS = [
  { beeps: 1, length: Infinity, repeats: false },
  { beeps: 8, length: SECOND / 32, repeats: true },
  { beeps: 1, length: SECOND / 2, repeats: false },
  { beeps: 2, length: SECOND / 16, repeats: true },
  { beeps: 3, length: SECOND / 16, repeats: true },
  { beeps: 1, length: SECOND / 16, repeats: false },
  { beeps: 2, length: SECOND / 16, repeats: false },
  { beeps: 1, length: SECOND / 4, repeats: false },
];

/** The rates are documented (p.593); which bit enables which is unverified. Fastest first. */
const INTERVAL_HZ = { IALM0E: 8192, IALM1E: 512, IALM2E: 64, IALM3E: 2, IALM4E: 1 };

function patternAt({ beeps, length, repeats }: (typeof PATTERNS)[number], cycle: number, start: number): Stretch {
  if (length === Infinity) return inverted(LOW);
  const span = (2 * beeps - 1) * length;
  if (!repeats && cycle >= start + span) return LOW;
  return gated(pulseTrain(cycle, start, length, 2 * length), pulseTrain(cycle, start, span, SECOND));
}

/** The melody and alarm generator (3.22). */
export class MelodyAlarm {
  /** `toneHz` may have changed. */
  readonly toneChanged = new Emitter();
  private readonly state;
  private readonly pattern: Field;
  private readonly melodySelected: Field;
  private readonly melodyOn: Field;
  private readonly melodyDivisor: readonly Field[];
  private readonly invertAlarm: Field;
  private readonly intervals: readonly { hz: number; enabled: Field }[];
  private readonly interval: Alarm;
  private readonly beepEdge: Alarm;
  private readonly refreshPin: () => void;

  constructor(private readonly chip: Chip) {
    const { sfrs, clocks } = chip;
    const state = (this.state = chip.state('MLD', () => ({
      /** The alarm counter is `now - zeroAt` while it runs, and `held` while it does not. */
      counting: false,
      zeroAt: 0,
      held: 0,
      melodyStart: 0,
    })));
    this.pattern = sfrs.field('ALM.AL');
    this.melodySelected = sfrs.field('MELALMC.MELALM');
    this.melodyOn = sfrs.field('MELFH.MELON');
    this.melodyDivisor = [sfrs.field('MELFL.ML'), sfrs.field('MELFH.ML')];
    this.invertAlarm = sfrs.field('MELALMC.ALMINV');
    this.intervals = Object.entries(INTERVAL_HZ).map(([name, hz]) => ({ hz, enabled: sfrs.field(`ALMINT.${name}`) }));

    const interrupt = chip.interrupts.line('INTALM');
    const tick = () => {
      interrupt.raise();
      this.armInterval();
    };
    this.interval = clocks.slow.alarm('MLD interval', tick, { periodic: ['INTALM'] });
    this.beepEdge = clocks.slow.alarm('MLD beep', () => this.updateTone(), { periodic: [] });
    this.refreshPin = driveWaveform(chip, 'MLDALM', clocks.slow, (cycle) => this.outputAt(cycle));

    const command = sfrs.field('MELALMC.FC');
    command.register.onWrite(() => this.commandCounter(command.setting('counter command')!));
    for (const { register } of this.melodyDivisor) {
      register.onWrite((value, previous) => value !== previous && (state.melodyStart = clocks.slow.now));
    }
    for (const name of ['MELALMC', 'ALMINT']) sfrs.register(name).onWrite(() => this.armInterval());
    for (const name of ['MELALMC', 'ALM', 'MELFL', 'MELFH']) sfrs.register(name).onWrite(() => this.updateTone());
    clocks.slowChanged.on(() => this.updateTone());
    chip.wasReset.on(() => this.updateTone());
    chip.describe('MLD', () => this.describe());
  }

  /** The pitch on MLDALM at this moment; 0 in silence. */
  get toneHz(): number {
    const { hz, now } = this.chip.clocks.slow;
    if (this.melodySelected.isSet) return this.melodyOn.isSet ? hz / this.melodyPeriod : 0;
    return this.beepAt(now).level ? hz / ALARM_TONE_PERIOD : 0;
  }

  /** In fs cycles (p.592). */
  private get melodyPeriod(): number {
    const [low, high] = this.melodyDivisor;
    return 2 * ((high.value << 8) | low.value) + 4;
  }

  private commandCounter({ clears, runs }: Setting<'counter command'>): void {
    const { state } = this;
    const { now } = this.chip.clocks.slow;
    if (state.counting) state.held = now - state.zeroAt;
    if (clears) state.held = 0;
    state.counting = runs;
    state.zeroAt = now - state.held;
  }

  /** The slower intervals fall on ticks of the fastest. */
  private get intervalHz(): number | undefined {
    return this.state.counting ? this.intervals.find(({ enabled }) => enabled.isSet)?.hz : undefined;
  }

  private armInterval(): void {
    const { intervalHz } = this;
    if (!intervalHz) return this.interval.cancel();
    const period = SECOND / intervalHz;
    this.interval.after(period - ((this.chip.clocks.slow.now - this.state.zeroAt) % period));
  }

  private updateTone(): void {
    this.beepEdge.at(this.melodySelected.isSet ? Infinity : this.beepAt(this.chip.clocks.slow.now).until);
    this.refreshPin();
    this.toneChanged.emit();
  }

  private beepAt(cycle: number): Stretch {
    if (!this.state.counting) return LOW;
    const chosen = PATTERNS.filter((_, bit) => this.pattern.value & (1 << bit));
    const stretches = chosen.map((pattern) => patternAt(pattern, cycle, this.state.zeroAt));
    return { level: stretches.some(({ level }) => level), until: Math.min(...stretches.map(({ until }) => until)) };
  }

  private outputAt(cycle: number): Stretch {
    const { melodyStart, zeroAt } = this.state;
    const square = (start: number, period: number) => inverted(pulseTrain(cycle, start, period / 2, period));
    if (this.melodySelected.isSet) return this.melodyOn.isSet ? square(melodyStart, this.melodyPeriod) : LOW;
    return inverted(gated(square(zeroAt, ALARM_TONE_PERIOD), this.beepAt(cycle)), this.invertAlarm.isSet);
  }

  private describe(): string[] {
    const { intervalHz, toneHz, pattern } = this;
    let sound = 'silent';
    if (this.melodySelected.isSet && toneHz) sound = `melody at ${formatHz(toneHz)}`;
    if (!this.melodySelected.isSet && this.state.counting && pattern.isSet) {
      sound = `alarm: ${pattern.meaning ?? 'several patterns at once'}`;
    }
    return intervalHz ? [sound, `INTALM at ${formatHz(intervalHz)}`] : [sound];
  }
}
