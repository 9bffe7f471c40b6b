import { formatSeconds } from '../../../base/units';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import type { InterruptLine } from '../../core/interrupts';
import type { Alarm } from '../../time/alarm';
import type { Clock } from '../../time/clock';
import { Monitor, ResultRegister, signalEnd } from './results';
import { followTrigger } from './trigger';

export const ANALOGUE_CHANNELS = 6;
const CODES = 1024;
const STATES_PER_IO_CLOCK = 2;
/** With ITM = 1, a fixed channel's results go round this many registers (p.609). */
const RESULTS_IN_ROTATION = 4;
/** Unverified. */
const CLOCKS_PER_CONVERSION = 120;

const FIELDS = {
  ended: 'ADMOD0.EOS',
  busy: 'ADMOD0.BUSY',
  powered: 'ADMOD1.DACON',
  channel: 'ADMOD1.ADCH',
  waitsForRead: 'ADMOD1.LAT',
  rotates: 'ADMOD1.ITM',
  repeats: 'ADMOD1.REPEAT',
  scans: 'ADMOD1.SCAN',
  urgentEnded: 'ADMOD2.HEOS',
  urgentBusy: 'ADMOD2.HBUSY',
  urgentChannel: 'ADMOD3.HADCH',
  divider: 'ADCCLK.ADCLK',
} as const;

const SETTINGS = ['ADMOD1', 'ADMOD4', 'ADMOD5', 'ADCCLK', 'ADCM0REGL', 'ADCM0REGH', 'ADCM1REGL', 'ADCM1REGH'];

/** A channel's voltage, from 0 at VREFL to 1 at VREFH; undefined where the source does not drive it. */
export type AnalogueSource = (channel: number) => number | undefined;

/**
 * The AD converter (3.23). Repeated conversions that have stopped changing anything go dormant: they have no events
 * until a register, an interrupt flag or an input changes, and then carry on from where the time has taken them.
 */
export class AdConverter {
  private readonly sources: AnalogueSource[] = [];
  private readonly state;
  private readonly fields: Record<keyof typeof FIELDS, Field>;
  private readonly results: readonly ResultRegister[];
  private readonly urgentResult: ResultRegister;
  private readonly monitors: readonly Monitor[];
  private readonly interrupt: InterruptLine;
  private readonly urgentInterrupt: InterruptLine;
  private readonly clock: Clock;
  private readonly alarm: Alarm;
  private readonly divisor: () => number | undefined;

  constructor(private readonly chip: Chip) {
    const { sfrs, interrupts } = chip;
    this.state = chip.state('ADC', () => ({
      /** The conversion under way: its place in the round, what it sampled, and the cycle at which it ends. */
      step: 0,
      channel: 0,
      code: 0,
      endsAt: 0,
      /** Conversions in a row that changed nothing. */
      quiet: 0,
      dormant: false,
      /** With LAT = 1: the result register whose reading starts the next round. */
      awaited: null as number | null,
    }));
    const entries = Object.entries(FIELDS).map(([name, path]) => [name, sfrs.field(path)]);
    const fields = (this.fields = Object.fromEntries(entries) as typeof this.fields);
    this.divisor = fields.divider.decoder('divisor');
    this.results = Array.from({ length: ANALOGUE_CHANNELS }, (_, n) => {
      const result = new ResultRegister(chip, `ADREG${n}`, `ADR${n}RF`, `OVR${n}`);
      result.wasRead.on(() => (this.state.awaited === n ? this.startNormal() : this.catchUp()));
      return result;
    });
    this.urgentResult = new ResultRegister(chip, 'ADREGSP', 'ADRSPRF', 'OVSRP');
    this.monitors = [0, 1].map((number) => new Monitor(chip, number));
    this.interrupt = interrupts.line('INTAD');
    this.urgentInterrupt = interrupts.line('INTADHP');

    const runsInIdle2 = sfrs.field('ADMOD0.I2AD');
    this.clock = chip.clocks.gatedSystem('ADC', () => runsInIdle2.isSet);
    this.alarm = this.clock.alarm('ADC', () => (fields.urgentBusy.isSet ? this.endUrgent() : this.endNormal()), {
      get periodic() {
        return fields.repeats.isSet && !fields.urgentBusy.isSet ? ['INTAD', 'INTADM'] : undefined;
      },
    });
    this.addControls('ADMOD0', '', () => this.startNormal());
    this.addControls('ADMOD2', 'H', () => this.startUrgent());
    const catchUp = () => this.catchUp();
    for (const name of SETTINGS) sfrs.register(name).beforeWrite(catchUp);
    for (const name of ['ADMOD0', 'ADMOD4']) sfrs.register(name).onRead(catchUp);
    for (const name of ['INTAD', 'INTADM']) interrupts.line(name).cleared.on(catchUp);
    chip.describe('ADC', () => this.describe());
  }

  get running(): boolean {
    return this.fields.busy.isSet || this.fields.urgentBusy.isSet;
  }

  /** The first source that drives a channel decides; one that none drives is at VREFL. Call `catchUp` before a change. */
  connect(source: AnalogueSource): void {
    this.sources.push(source);
  }

  /** Call before anything changes that conversions depend on. */
  catchUp(): void {
    const { state, clock } = this;
    state.quiet = 0;
    if (!state.dormant) return;
    const period = this.conversionCycles;
    const missed = Math.floor((clock.now - state.endsAt) / period) + 1;
    state.step = (state.step + missed) % this.roundLength;
    this.convert(this.normalChannel, state.endsAt + missed * period);
  }

  /** The normal and the high-priority converter have the same controls, the latter's with a prefix. */
  private addControls(name: string, prefix: string, start: () => void): void {
    const register = this.chip.sfrs.register(name);
    const [command, ended, enabled, source] = ['ADS', 'EOS', 'HTRGE', 'TSEL'].map((field) =>
      register.field(prefix + field),
    );
    register.onRead(() => (ended.isSet = false)).settledByRead();
    register.onWrite(() => {
      if (!command.isSet) return;
      command.isSet = false;
      start();
    });
    const busy = register.field(`${prefix}BUSY`);
    followTrigger(this.chip, enabled, source, () => busy.isSet || start());
  }

  private get conversionCycles(): number {
    return CLOCKS_PER_CONVERSION * (this.divisor() ?? 1) * STATES_PER_IO_CLOCK;
  }

  private get roundLength(): number {
    const { scans, channel, repeats, rotates } = this.fields;
    if (scans.isSet) return Math.min(channel.value + 1, ANALOGUE_CHANNELS);
    return repeats.isSet && rotates.isSet ? RESULTS_IN_ROTATION : 1;
  }

  private get normalChannel(): number {
    return this.fields.scans.isSet ? this.state.step : this.fields.channel.value;
  }

  private startNormal(): void {
    const { state } = this;
    state.step = state.quiet = 0;
    state.awaited = null;
    this.fields.busy.isSet = true;
    this.checkSetUp();
    if (!this.fields.urgentBusy.isSet) this.convert(this.normalChannel);
  }

  /** Unverified: the normal conversion that it interrupts is made again afterwards. */
  private startUrgent(): void {
    this.catchUp();
    this.fields.urgentBusy.isSet = true;
    this.checkSetUp();
    this.convert(this.fields.urgentChannel.value);
  }

  private checkSetUp(): void {
    const { chip } = this;
    if (!this.divisor()) chip.notice('An AD conversion started while ADCCLK holds the reserved code 0: fIO/1 is used.');
    if (!this.fields.powered.isSet) chip.notice('An AD conversion started while ADMOD1.DACON is 0: its result is 0.');
  }

  private convert(channel: number, endsAt = this.clock.now + this.conversionCycles): void {
    const { state } = this;
    let level: number | undefined;
    if (this.fields.powered.isSet) for (const source of this.sources) level ??= source(channel);
    state.channel = channel;
    state.code = Math.min(Math.max(Math.round(CODES * (level ?? 0)), 0), CODES - 1);
    state.endsAt = endsAt;
    state.dormant = false;
    this.alarm.at(endsAt);
  }

  private endUrgent(): void {
    const { state, fields } = this;
    this.urgentResult.store(state.code);
    fields.urgentBusy.isSet = false;
    if (fields.busy.isSet && state.awaited === null) this.convert(this.normalChannel);
    signalEnd(fields.urgentEnded, this.urgentInterrupt);
  }

  /** Unverified: a fixed channel that repeats with ITM = 0 always goes to ADREG0. */
  private endNormal(): void {
    const { state, fields, roundLength } = this;
    const { channel, code, step } = state;
    const target = fields.repeats.isSet ? step : channel;
    let changed = this.results.at(target)?.store(code) ?? false;
    for (const monitor of this.monitors) changed = monitor.compare(channel, code) || changed;
    const endsRound = step + 1 >= roundLength;
    state.step = endsRound ? 0 : step + 1;

    if (endsRound && !fields.repeats.isSet) fields.busy.isSet = false;
    else if (endsRound && fields.waitsForRead.isSet) state.awaited = target;
    else this.convert(this.normalChannel);
    if (endsRound) changed = signalEnd(fields.ended, this.interrupt) || changed;

    state.quiet = changed ? 0 : state.quiet + 1;
    if (state.quiet > roundLength && this.alarm.isSet) {
      state.dormant = true;
      this.alarm.cancel();
    }
  }

  private describe(): string[] {
    const { busy, urgentBusy, urgentChannel, scans, repeats, channel, powered } = this.fields;
    const each = formatSeconds(this.conversionCycles / this.chip.clocks.systemHz);
    const channels = scans.isSet ? `AN0-AN${this.roundLength - 1}` : `AN${channel.value}`;
    const converting = `converting ${channels} ${repeats.isSet ? 'repeatedly' : 'once'}, ${each} each (unverified)`;
    const idle = powered.isSet ? 'idle' : 'off';
    return [
      busy.isSet ? converting : idle,
      ...(urgentBusy.isSet ? [`converting AN${urgentChannel.value} with top priority`] : []),
      ...this.monitors.flatMap((monitor) => monitor.describe()),
    ];
  }
}
