import { Emitter } from '../../../base/emitter';
import type { Chip } from '../../core/chip';
import type { InterruptLine } from '../../core/interrupts';
import type { SteadyWave } from '../../pins/signal';
import { followEdges } from '../../pins/waveform';
import type { Alarm } from '../../time/alarm';
import type { Clock } from '../../time/clock';
import { Counter, NEVER } from './counter';
import { describeTmra } from './description';
import { afterInversions, commandedLevel, waveOf } from './flip-flop';
import { Prescaler } from './prescaler';
import { TmraRegisters, type CounterInput, type TmraSetup } from './tmra-registers';

/** Bits 6:4 of the RUN register (p.274). */
const RUN_BITS_READ_AS_ONE = 0x70;

type Timer = 0 | 1;

/** A pair of 8-bit timers (3.12), named as the data book does for TMRA01. */
export class Tmra {
  /** `triggerCycles` may have changed. */
  readonly configured = new Emitter();
  /** The even timer has matched on an edge of its input pin. */
  readonly triggeredByPin = new Emitter();
  readonly clock: Clock;
  setup: TmraSetup;

  private readonly registers: TmraRegisters;
  private readonly prescaler: Prescaler;
  private readonly slow: Clock;
  private readonly lines: readonly InterruptLine[];
  private readonly alarms: readonly { timer: Timer; clock: Clock; alarm: Alarm }[];
  private readonly outputs: readonly (() => void)[];
  private readonly listenToPin: (wanted: boolean) => void;
  /** As of the cycles `at` and `slowAt`. `compare` is TA0REG behind its buffer. */
  private readonly state;
  /** Not state: `project` fills them. In 16-bit mode `even` is the whole counter. */
  private readonly even = new Counter();
  private readonly odd = new Counter();

  /** `first` is the even timer's number. */
  constructor(chip: Chip, first: number) {
    const registers = (this.registers = new TmraRegisters(chip, first));
    const { name } = registers;
    this.prescaler = new Prescaler(chip, name, registers.prescalerRuns, registers.runsInIdle2);
    this.clock = this.prescaler.clock;
    this.slow = chip.clocks.slow;
    this.state = chip.state(name, () => {
      return { at: 0, slowAt: 0, awake: true, even: 0, odd: 0, compare: 0, suspended: false, flipFlop: false };
    });
    this.setup = registers.setup(this.prescaler);
    this.lines = [first, first + 1].map((number) => chip.interrupts.line(`INTTA${number}`));
    const clocks = registers.hasPin ? [this.clock] : [this.clock, this.slow];
    this.alarms = clocks.flatMap((clock, index) =>
      this.lines.map(({ source }, timer) => {
        const alarm = clock.alarm(`${source.name} ${index}`, () => this.step(), { periodic: [source.name] });
        return { timer: timer as Timer, clock, alarm };
      }),
    );
    for (const line of this.lines) line.cleared.on(() => this.step(line));

    const output = chip.signals.get(`TA${first + 1}OUT`).computed(() => this.project());
    output.steadyWave = () => this.steadyWave();
    this.outputs = clocks.map((clock) => followEdges(chip, output, clock, () => this.nextInversion(clock)));
    const input = registers.hasPin ? chip.signals.get(`TA${first}IN`) : undefined;
    this.listenToPin = input?.observeWhile((level) => level && input.routed && this.countPinEdge()) ?? (() => {});
    this.followRegisters(chip);
    chip.describe('TMRA', () => {
      this.project();
      return describeTmra(first, this.setup, this.even, this.odd, chip.clocks.systemHz);
    });
  }

  /** The counters, which firmware cannot read. */
  get counts(): [even: number, odd: number] {
    this.project();
    const { count } = this.even;
    return [count & 0xff, this.setup.mode === '16-bit' ? count >> 8 : this.odd.count];
  }

  /** Cycles of `clock` from one match of the even timer (TA0TRG) to the next; Infinity without a steady rate. */
  get triggerCycles(): number {
    const { even: source, mode } = this.setup;
    if (typeof source !== 'number' || source === 0 || mode === '16-bit') return Infinity;
    this.project();
    return this.even.period * source;
  }

  private followRegisters(chip: Chip): void {
    const { registers, state } = this;
    const { run, mode, evenCompare, oddCompare, flipFlopCommand } = registers;
    evenCompare.onWrite((value) => {
      if (!this.setup.buffered) state.compare = value;
      state.suspended = this.setup.mode === '16-bit';
    });
    oddCompare.onWrite(() => (state.suspended = false));
    flipFlopCommand.register.onWrite(() => (state.flipFlop = commandedLevel(flipFlopCommand, state.flipFlop)));
    run.computed((value) => value | RUN_BITS_READ_AS_ONE);
    mode.onWrite(() => {
      const { mode, pwmPeriod } = registers.setup(this.prescaler);
      if (mode === 'PWM' && !pwmPeriod) chip.notice(`${registers.name}'s PWM period 00 is reserved: it never ends.`);
    });
    for (const register of [run, mode, evenCompare, oddCompare, flipFlopCommand.register, this.prescaler.prck.register])
      register.beforeWrite(() => this.catchUp()).onWrite(() => this.configure());
    // fs goes on where the pair's fSYS stops.
    chip.clocks.changed.on(() => {
      if (this.setup.even !== 'fs' || state.awake === this.clock.running) return;
      this.catchUp();
      this.configure();
    });
    chip.wasReset.on(() => this.configure());
    chip.registry.restored.on(() => this.readSetup());
  }

  private readSetup(): void {
    this.setup = this.registers.setup(this.prescaler);
    this.listenToPin(this.setup.even === 'pin');
  }

  private configure(): void {
    const { state, registers } = this;
    this.prescaler.configure();
    state.awake = this.clock.running;
    if (!registers.evenRuns.isSet) state.even = 0;
    if (!registers.oddRuns.isSet) state.odd = 0;
    this.readSetup();
    this.arm();
    for (const refresh of this.outputs) refresh();
    this.configured.emit();
  }

  /** Matches while a request was pending had no event, and must not bring back the request just `cleared`. */
  private step(cleared?: InterruptLine): void {
    this.catchUp(cleared);
    this.arm();
  }

  /** Assumed: the rising edge counts. */
  private countPinEdge(): void {
    if (!this.clock.running) return;
    this.project(1);
    const triggered = this.triggers > 0;
    this.catchUp(undefined, 1);
    this.arm();
    for (const refresh of this.outputs) refresh();
    if (triggered) this.triggeredByPin.emit();
  }

  private catchUp(cleared?: InterruptLine, pinEdges = 0): void {
    const { state, even, odd, lines } = this;
    const { mode } = this.setup;
    state.flipFlop = this.project(pinEdges);
    state.at = this.clock.now;
    state.slowAt = this.slow.now;
    state.even = even.count & 0xff;
    state.odd = mode === '16-bit' ? even.count >> 8 : odd.count;
    if (even.mark !== NEVER) state.compare = even.mark;
    const evenMatched = mode === 'PPG' ? even.marks > 0 : mode !== '16-bit' && even.tops > 0;
    const oddMatched = (this.setup.joined ? even : odd).tops > 0;
    if (evenMatched && lines[0] !== cleared) lines[0].raise();
    if (oddMatched && lines[1] !== cleared) lines[1].raise();
  }

  /** Brings `even` and `odd` up to the present without changing any state, and returns the flip-flop. */
  private project(pinEdges = 0): boolean {
    const { state, setup, even, odd } = this;
    const { mode, oddCompare } = setup;
    const shaped = mode === 'PPG' || mode === 'PWM';
    const wide = mode === '16-bit' && setup.oddRuns;
    even.count = wide ? state.odd * 256 + state.even : state.even;
    even.modulus = wide ? 65536 : 256;
    even.top = this.evenTop();
    even.mark = shaped ? state.compare : NEVER;
    even.nextMark = shaped && setup.buffered ? setup.evenBuffer : even.mark;
    even.advance(pinEdges + this.ticksOf(setup.even));
    odd.count = state.odd;
    odd.top = oddCompare;
    odd.advance(setup.odd === 'match' ? this.triggers : this.ticksOf(setup.odd));
    if (!setup.inverts) return state.flipFlop;
    return afterInversions(state.flipFlop, setup.invertsOnOdd ? odd.tops : even.tops + even.marks);
  }

  private evenTop(): number {
    const { mode, oddRuns, oddCompare, pwmPeriod } = this.setup;
    const { compare, suspended } = this.state;
    if (mode === '8-bit') return compare;
    if (mode === 'PWM') return pwmPeriod ? pwmPeriod % 256 : NEVER;
    if (mode === 'PPG') return oddRuns ? oddCompare : NEVER;
    return suspended || (!oddRuns && oddCompare > 0) ? NEVER : oddCompare * 256 + compare;
  }

  private get triggers(): number {
    return this.setup.mode === '8-bit' ? this.even.tops : this.even.marks;
  }

  private ticksOf(source: CounterInput): number {
    const { state } = this;
    if (source === 'fs') return state.awake ? this.slow.now - state.slowAt : 0;
    return typeof source === 'number' && source > 0 ? this.prescaler.ticksBetween(source, state.at, this.clock.now) : 0;
  }

  /** The cycle of a source's nth tick from now, if it is `clock` that drives the source. */
  private cycleOf(source: CounterInput, nth: number, clock: Clock): number {
    if (source === 'match') {
      const ticks = this.setup.mode === '8-bit' ? this.even.ticksToTop(nth) : this.even.ticksToMark(nth);
      return this.cycleOf(this.setup.even, ticks, clock);
    }
    if (clock === this.slow) return source === 'fs' && this.state.awake ? clock.now + nth : Infinity;
    return typeof source === 'number' ? this.prescaler.cycleOfTick(source, clock.now, nth) : Infinity;
  }

  private nextMatch(timer: Timer, clock: Clock): number {
    const { setup, even, odd } = this;
    if (timer === 1 && !setup.joined) return this.cycleOf(setup.odd, odd.ticksToTop(), clock);
    if (timer === 0 && setup.mode === '16-bit') return Infinity;
    return this.cycleOf(
      setup.even,
      timer === 0 && setup.mode === 'PPG' ? even.ticksToMark() : even.ticksToTop(),
      clock,
    );
  }

  private nextInversion(clock: Clock): number {
    const { setup, even } = this;
    if (!setup.inverts) return Infinity;
    this.project();
    if (setup.invertsOnOdd) return this.nextMatch(1, clock);
    return this.cycleOf(setup.even, Math.min(even.ticksToTop(), even.ticksToMark()), clock);
  }

  private steadyWave(): SteadyWave | undefined {
    const { setup, even, odd, clock } = this;
    const level = this.project();
    const chained = setup.invertsOnOdd && setup.odd === 'match';
    const source = setup.invertsOnOdd && !chained ? setup.odd : setup.even;
    if (!setup.inverts || typeof source !== 'number') return undefined;
    const tickSeconds = ((chained ? even.period : 1) * source) / clock.hz;
    return waveOf(setup.invertsOnOdd ? odd : even, even.mark !== NEVER, level, tickSeconds);
  }

  private arm(): void {
    this.project();
    for (const { timer, clock, alarm } of this.alarms) {
      const due = this.lines[timer].pending ? Infinity : this.nextMatch(timer, clock);
      if (due !== (alarm.due ?? Infinity)) alarm.at(due);
    }
  }
}
