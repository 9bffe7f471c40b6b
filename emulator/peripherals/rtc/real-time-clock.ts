import { hexDigits } from '../../../base/hex';
import type { Field } from '../../bus/sfr/field';
import type { ResetKind } from '../../bus/sfr/register';
import type { Chip } from '../../core/chip';
import type { InterruptLine } from '../../core/interrupts';
import { driveWaveform, gated, inverted, LOW, pulseTrain, type Stretch } from '../../pins/pulses';
import type { Alarm } from '../../time/alarm';
import { SLOW_CLOCK_HZ } from '../../time/clocks';
import { formatCalendar, POWER_ON_CALENDAR, roundToMinute, stepSecond, type Calendar } from './calendar';

const ALARM_COLUMNS = ['minute', 'hour', 'weekday', 'day'] as const;
type AlarmColumn = (typeof ALARM_COLUMNS)[number];

/** Each register's column on page 0 and, unless that is the column's alarm, a setting and its mask on page 1. */
const COLUMNS: readonly [field: string, column: keyof Calendar, setting?: keyof Calendar, mask?: number][] = [
  ['SECR.SE', 'second'],
  ['MINR.MI', 'minute'],
  ['HOURR.HO', 'hour'],
  ['DAYR.WE', 'weekday'],
  ['DATER.DA', 'day'],
  ['MONTHR.MO', 'month', 'is24Hour', 1],
  ['YEARR.YE', 'year', 'leap', 3],
];

const SURVIVED_RESETS: ResetKind[] = ['pin', 'watchdog', 'hot'];

function powerOnState(now: number) {
  return {
    calendar: { ...POWER_ON_CALENDAR },
    /** The columns that take part in the comparison. */
    alarm: {} as Partial<Record<AlarmColumn, number>>,
    /** The fs cycles at which the divider was cleared, and up to which its carries are accounted for. */
    clearedAt: now,
    countedTo: now,
    /** The ALARM signal when last looked at. */
    wasHigh: true,
  };
}

/** The real-time clock (3.21). Only power-on initialises it. */
export class RealTimeClock {
  private readonly state;
  private readonly counting: Field;
  private readonly comparing: Field;
  private readonly interruptEnabled: Field;
  private readonly outputs: readonly { hz: number; disabled: Field }[];
  private readonly interrupt: InterruptLine;
  private readonly event: Alarm;
  private readonly refreshPin: () => void;

  constructor(private readonly chip: Chip) {
    const { sfrs, clocks } = chip;
    this.state = chip.registry.keep('RTC', powerOnState(0));
    this.counting = sfrs.field('PAGER.ENATMR');
    this.comparing = sfrs.field('PAGER.ENAALM');
    this.interruptEnabled = sfrs.field('PAGER.INTENA');
    this.outputs = [1, 16].map((hz) => ({ hz, disabled: sfrs.field(`RESTR.DIS${hz}HZ`) }));
    this.interrupt = chip.interrupts.line('INTRTC');
    const canInterrupt = () => this.interruptEnabled.isSet && this.causes.length > 0;
    this.event = clocks.slow.alarm('RTC', () => this.update(), {
      survivesReset: true,
      get periodic() {
        return canInterrupt() ? ['INTRTC'] : [];
      },
    });
    this.refreshPin = driveWaveform(chip, 'ALARM', clocks.slow, (cycle) => this.alarmSignal(cycle));
    this.addColumns();
    this.addCommands();
    chip.wasReset.on((kind) => {
      if (kind === 'power-on') {
        Object.assign(this.state, powerOnState(clocks.slow.now));
        for (const { disabled } of this.outputs) disabled.isSet = true;
      }
      if (kind !== 'hot') this.interruptEnabled.isSet = false;
      this.update();
    });
    chip.describe('RTC', () => this.describe());
  }

  private addColumns(): void {
    const { state } = this;
    const page = this.chip.sfrs.field('PAGER.PAGE');
    for (const [path, column, setting, mask = 0] of COLUMNS) {
      const field = this.chip.sfrs.field(path);
      const alarmColumn = ALARM_COLUMNS.find((name) => name === column);
      field.register.computed(() => {
        if (!page.isSet) return state.calendar[column];
        if (setting) return state.calendar[setting];
        return (alarmColumn && state.alarm[alarmColumn]) ?? 0;
      });
      this.onWrite(field, () => {
        if (!page.isSet) state.calendar[column] = field.value;
        else if (setting) state.calendar[setting] = field.value & mask;
        else if (alarmColumn) state.alarm[alarmColumn] = field.value;
      });
    }
  }

  private addCommands(): void {
    const { state, chip } = this;
    const [adjust, clearDivider, clearAlarm] = ['PAGER.ADJUST', 'RESTR.RSTTMR', 'RESTR.RSTALM'].map((path) =>
      chip.sfrs.field(path),
    );
    this.onWrite(adjust, () => adjust.isSet && roundToMinute(state.calendar));
    this.onWrite(clearDivider, () => {
      if (clearDivider.isSet) state.clearedAt = state.countedTo = chip.clocks.slow.now;
      if (clearAlarm.isSet) state.alarm = {};
    });
  }

  private onWrite({ register }: Field, action: () => unknown): void {
    register.keepThrough(...SURVIVED_RESETS);
    register.beforeWrite(() => this.update());
    register.onWrite(() => {
      action();
      this.update();
    });
  }

  private nextCarryAfter(cycle: number): number {
    return cycle + SLOW_CLOCK_HZ - ((cycle - this.state.clearedAt) % SLOW_CLOCK_HZ);
  }

  /** Of the carries that came while counting was off, one is kept (p.586). */
  private update(): void {
    const { state } = this;
    const { now } = this.chip.clocks.slow;
    if (this.counting.isSet) {
      if (this.nextCarryAfter(state.countedTo) <= now) stepSecond(state.calendar);
      state.countedTo = now;
    }
    const { level, until } = this.alarmSignal(now);
    const interrupts = this.interruptEnabled.isSet;
    if (interrupts && state.wasHigh && !level) this.interrupt.raise();
    state.wasHigh = level;
    this.event.at(Math.min(this.counting.isSet ? this.nextCarryAfter(now) : Infinity, interrupts ? until : Infinity));
    this.refreshPin();
  }

  /** Unverified: with no column to compare, the alarm matches for the first second of each minute. */
  private get matches(): boolean {
    const { calendar, alarm } = this.state;
    const compared = ALARM_COLUMNS.filter((column) => column in alarm);
    return compared.length > 0 ? compared.every((column) => alarm[column] === calendar[column]) : calendar.second === 0;
  }

  /** Unverified: where several outputs are on, any of them pulls the signal low. */
  private alarmSignal(cycle: number): Stretch {
    let signal = inverted(LOW, !(this.comparing.isSet && this.matches));
    for (const { hz, disabled } of this.outputs) {
      const period = SLOW_CLOCK_HZ / hz;
      if (!disabled.isSet) signal = gated(pulseTrain(cycle, this.state.clearedAt, period / 2, period), signal);
    }
    return signal;
  }

  private get causes(): string[] {
    const rates = this.outputs.filter(({ disabled }) => !disabled.isSet).map(({ hz }) => `at ${hz} Hz`);
    return this.comparing.isSet && this.counting.isSet ? ['at the alarm', ...rates] : rates;
  }

  private describe(): string[] {
    const { calendar, alarm } = this.state;
    const lines = [`${formatCalendar(calendar)}, ${this.counting.isSet ? 'running' : 'stopped'}`];
    const compared = Object.entries(alarm).map(([column, value]) => `${column} ${hexDigits(value)}`);
    if (this.comparing.isSet) lines.push(`alarm ${compared.length > 0 ? `at ${compared.join(', ')}` : 'each minute'}`);
    if (this.interruptEnabled.isSet) lines.push(...this.causes.map((cause) => `INTRTC ${cause}`));
    return lines;
  }
}
