import type { Field } from '../../bus/sfr/field';
import type { LatchedCount } from '../../bus/sfr/repeated-write';
import type { Chip } from '../../core/chip';
import type { InterruptLine } from '../../core/interrupts';
import { followEdges } from '../../pins/waveform';
import type { Alarm } from '../../time/alarm';
import { CaptureRegister } from './capture-register';
import { Counter } from './counter';
import { every, pulseShape } from './description';
import { afterInversions, commandedLevel, waveOf } from './flip-flop';
import { Prescaler } from './prescaler';

/** Bits 5, 4 and 1 of the RUN register (p.302). */
const RUN_BITS_READ_AS_ONE = 0x32;

const MODULUS = 0x10000;

/** The codes of TB0CPM. */
const CAPTURE_MODES = ['none', 'pin rising', 'pin both', 'TMRA both'] as const;

/** Per channel: the pin's interrupt, and the 8-bit timer output that can capture. TA3OUT is inferred from p.296. */
const WIRING = [
  { pinInterrupt: 'INT6', trigger: 'TA1OUT' },
  { pinInterrupt: 'INT7', trigger: 'TA3OUT' },
];

/** A 16-bit timer (3.13), named as the data book does for TMRB0. */
export class Tmrb {
  private readonly prescaler: Prescaler;
  private readonly lines: readonly InterruptLine[];
  private readonly alarms: readonly Alarm[];
  private readonly captures: readonly CaptureRegister[];
  private readonly fields: Record<'runs' | 'buffered' | 'clears' | 'captureMode' | 'clock', Field>;
  private readonly invertsOn: { readonly match: readonly Field[]; readonly capture: readonly Field[] };
  private readonly divider: () => number | undefined;
  private readonly outputs: readonly (() => void)[];
  private readonly listenToTrigger: (wanted: boolean) => void;
  /** As of the cycle `at`. `mark` and `top` are RG0 and RG1; `tap` is 0 unless the prescaler drives the counter. */
  private readonly state;
  /** Not state: `project` fills it. */
  private readonly counter = Object.assign(new Counter(), { modulus: MODULUS });

  constructor(
    private readonly chip: Chip,
    private readonly channel: number,
  ) {
    const { sfrs, signals, interrupts } = chip;
    const prefix = `TB${channel}`;
    const field = (register: string, name: string) => sfrs.field(`${prefix}${register}.${prefix}${name}`);
    this.fields = {
      runs: field('RUN', 'RUN'),
      buffered: field('RUN', 'RDE'),
      clears: field('MOD', 'CLE'),
      captureMode: field('MOD', 'CPM'),
      clock: field('MOD', 'CLK'),
    };
    this.invertsOn = {
      match: [field('FFCR', 'E0T1'), field('FFCR', 'E1T1')],
      capture: [field('FFCR', 'C0T1'), field('FFCR', 'C1T1')],
    };
    const source = this.fields.clock.decoder('timer clock');
    this.divider = () => {
      const chosen = source();
      return typeof chosen === 'number' ? chosen : undefined;
    };
    this.prescaler = new Prescaler(chip, prefix, field('RUN', 'PRUN'), sfrs.field(`${prefix}RUN.I2${prefix}`));
    const { clock } = this.prescaler;
    this.state = chip.state(prefix, () => {
      return { at: 0, tap: 0, count: 0, mark: 0, buffer: 0, top: 0, flipFlop: false, atMark: false };
    });
    this.captures = [0, 1].map((index) => new CaptureRegister(chip, `${prefix}CP${index}`));
    this.lines = [0, 1].map((index) => interrupts.line(`INT${prefix}${index}`));
    this.alarms = this.lines.map(({ source: { name } }) => clock.alarm(name, () => this.step(), { periodic: [name] }));
    for (const line of this.lines) line.cleared.on(() => this.step(line));

    const output = signals.get(`${prefix}OUT0`).computed(() => this.project());
    output.steadyWave = () => {
      const [onMark, onTop] = this.invertsOn.match;
      const level = this.project();
      return onTop.isSet ? waveOf(this.counter, onMark.isSet, level, this.state.tap / clock.hz) : undefined;
    };
    // The ADC's trigger: RG0's match, whether or not its request is pending.
    const match = signals.get(`INT${prefix}0`).computed(() => this.isAtMark());
    const nextMatchEdge = (now: number) => {
      return this.isAtMark() ? this.prescaler.cycleOfTick(this.state.tap, now, 1) : this.nextMatch(0, now);
    };
    this.outputs = [
      followEdges(chip, output, clock, (now) => this.nextInversion(now)),
      followEdges(chip, match, clock, nextMatchEdge),
    ];
    const { pinInterrupt, trigger } = WIRING[channel];
    const input = signals.get(`${prefix}IN0`);
    const pinLine = interrupts.line(pinInterrupt);
    input.observe((level) => input.routed && clock.running && this.pinEdge(level, pinLine));
    this.listenToTrigger = signals.get(trigger).observeWhile((level) => clock.running && this.capture(level ? 0 : 1));
    this.followRegisters(prefix, field('MOD', 'CP0I'), field('FFCR', 'FF0C'));
    chip.describe('TMRB', () => this.describe());
  }

  /** The counter, which firmware can read only by a capture. */
  get count(): number {
    const { state, prescaler } = this;
    const count = state.count + prescaler.ticksBetween(state.tap, state.at, prescaler.clock.now);
    if (state.count < state.top ? count < state.top : count < MODULUS) return count;
    if (!this.fields.clears.isSet) return count - Math.floor(count / MODULUS) * MODULUS;
    this.project();
    return this.counter.count;
  }

  private get captureMode(): (typeof CAPTURE_MODES)[number] {
    return CAPTURE_MODES[this.fields.captureMode.value];
  }

  private get countsPin(): boolean {
    return this.fields.runs.isSet && this.divider() === undefined;
  }

  private followRegisters(prefix: string, noCapture: Field, flipFlopCommand: Field): void {
    const { chip, state, fields } = this;
    // The low byte waits for the high byte (p.298).
    const compare = (name: string, store: (value: number) => void) => {
      const low = chip.sfrs.register(`${prefix}${name}L`);
      return chip.sfrs.register(`${prefix}${name}H`).onWrite((high) => store(high * 256 + low.value));
    };
    const registers = [
      compare('RG0', (value) => {
        state.buffer = value;
        if (!fields.buffered.isSet) state.mark = value;
      }),
      compare('RG1', (value) => (state.top = value)),
      flipFlopCommand.register.onWrite(() => (state.flipFlop = commandedLevel(flipFlopCommand, state.flipFlop))),
      fields.runs.register.computed((value) => value | RUN_BITS_READ_AS_ONE),
      this.prescaler.prck.register,
    ];
    for (const register of registers) register.beforeWrite(() => this.catchUp()).onWrite(() => this.configure());
    // Firmware reads the counter by writing the same mode again and again, which needs only the capture.
    const mode = noCapture.register;
    const modeBits = mode.writableBits & ~noCapture.mask;
    mode.beforeWrite((value) => void ((value ^ mode.value) & modeBits && this.catchUp()));
    mode.onWrite((value, previous) => {
      if ((value ^ previous) & modeBits) this.configure();
      if (!noCapture.isSet && this.prescaler.running) this.capture(0);
    });
    mode.repeatable({
      onlyLastCounts: () => !noCapture.isSet && !this.invertsOn.capture[0].isSet && !this.captures[0].isHeld,
      latchedCount: () => this.latchedCount(),
    });
    chip.wasReset.on(() => this.configure());
    chip.registry.restored.on(() => this.followTrigger());
  }

  private latchedCount(): LatchedCount | undefined {
    const { state, prescaler } = this;
    const { tap, top } = state;
    const address = this.captures[0].wordAddress;
    if (tap === 0 || (tap & (tap - 1)) !== 0 || address === undefined) return undefined;
    const { count } = this;
    const { now } = prescaler.clock;
    return {
      address,
      count,
      shift: 31 - Math.clz32(tap),
      phase: now + tap - prescaler.cycleOfTick(tap, now, 1),
      plainTicks: this.fields.clears.isSet ? (top - count - 1) & (MODULUS - 1) : Infinity,
    };
  }

  private followTrigger(): void {
    this.listenToTrigger(this.captureMode === 'TMRA both');
  }

  private configure(): void {
    const { state, prescaler } = this;
    const runs = this.fields.runs.isSet;
    prescaler.configure();
    state.tap = runs ? prescaler.tap(this.divider() ?? 0) : 0;
    if (!runs) state.count = 0;
    state.atMark &&= runs;
    this.followTrigger();
    this.arm();
    this.refreshOutput();
  }

  /** Assumed: the rising edge counts, and TB0CPM alone picks the interrupt's edge. */
  private pinEdge(level: boolean, pinLine: InterruptLine): void {
    const mode = this.captureMode;
    if (level && this.countsPin) {
      this.catchUp(undefined, 1);
      this.refreshOutput();
    }
    if (mode === 'pin both' || (mode === 'pin rising' && level)) this.capture(level ? 0 : 1);
    if (level !== (mode === 'pin both')) pinLine.raise();
  }

  private capture(index: number): void {
    if (!this.invertsOn.capture[index].isSet) return this.captures[index].load(this.count);
    this.step();
    this.captures[index].load(this.state.count);
    this.state.flipFlop = !this.state.flipFlop;
    this.refreshOutput();
  }

  /** Matches while a request was pending had no event, and must not bring back the request just `cleared`. */
  private step(cleared?: InterruptLine): void {
    this.catchUp(cleared);
    this.arm();
  }

  private catchUp(cleared?: InterruptLine, pinEdges = 0): void {
    const { state, lines } = this;
    state.flipFlop = this.project(pinEdges);
    const { count, mark, marks, tops } = this.counter;
    state.atMark = this.projectedAtMark;
    state.at = this.prescaler.clock.now;
    state.count = count;
    state.mark = mark;
    if (marks > 0 && lines[0] !== cleared) lines[0].raise();
    if (tops > 0 && lines[1] !== cleared) lines[1].raise();
  }

  /** Brings `counter` up to the present without changing any state, and returns the flip-flop. */
  private project(pinEdges = 0): boolean {
    const { state, counter, prescaler, fields } = this;
    const [onMark, onTop] = this.invertsOn.match;
    counter.count = state.count;
    counter.top = state.top;
    counter.clears = fields.clears.isSet;
    counter.mark = state.mark;
    counter.nextMark = fields.buffered.isSet ? state.buffer : state.mark;
    counter.advance(pinEdges + prescaler.ticksBetween(state.tap, state.at, prescaler.clock.now));
    return afterInversions(state.flipFlop, onMark.value * counter.marks + onTop.value * counter.tops);
  }

  private isAtMark(): boolean {
    this.project();
    return this.projectedAtMark;
  }

  /** The last tick met RG0. */
  private get projectedAtMark(): boolean {
    const { count, mark, marks, top, clears } = this.counter;
    if (marks === 0) return this.state.atMark && count === this.state.count;
    return count === (clears && mark === top ? 0 : mark);
  }

  private refreshOutput(): void {
    for (const refresh of this.outputs) refresh();
  }

  private nextMatch(index: number, now: number): number {
    const ticks = index === 0 ? this.counter.ticksToMark() : this.counter.ticksToTop();
    return this.prescaler.cycleOfTick(this.state.tap, now, ticks);
  }

  private nextInversion(now: number): number {
    const [onMark, onTop] = this.invertsOn.match;
    this.project();
    return Math.min(onMark.isSet ? this.nextMatch(0, now) : Infinity, onTop.isSet ? this.nextMatch(1, now) : Infinity);
  }

  private arm(): void {
    const { now } = this.prescaler.clock;
    this.project();
    this.alarms.forEach((alarm, index) => {
      const due = this.lines[index].pending ? Infinity : this.nextMatch(index, now);
      if (due !== (alarm.due ?? Infinity)) alarm.at(due);
    });
  }

  private describe(): string[] {
    const { channel, counter, captureMode } = this;
    if (this.state.tap === 0 && !this.countsPin) return [];
    this.project();
    const pin = `TB${channel}IN0`;
    const tickSeconds = this.state.tap / this.chip.clocks.systemHz;
    const isPpg = counter.clears && this.invertsOn.match.every(({ isSet }) => isSet);
    const kind = isPpg ? `PPG at ${pulseShape(counter, tickSeconds)}` : counter.clears ? 'interval' : 'free running';
    const trigger = captureMode === 'TMRA both' ? WIRING[channel].trigger : pin;
    const capture = captureMode === 'none' ? '' : `, captures on ${trigger}`;
    return [`TMRB${channel}: ${kind}, INTTB${channel}1 ${every(counter.period, tickSeconds, pin)}${capture}`];
  }
}
