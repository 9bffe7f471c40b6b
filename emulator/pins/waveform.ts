import { PIN_INTERRUPTS } from '../../chip/pins';
import type { StateRegistry } from '../state/registry';
import type { Clock } from '../time/clock';
import type { Signal, Signals } from './signal';

/** What a waveform needs of the chip. */
export interface WaveformHost {
  readonly signals: Signals;
  readonly registry: StateRegistry;
  readonly wasReset: { on(listener: () => void): unknown };
  state<T extends object>(name: string, initial: () => T): T;
}

/**
 * Gives a `computed` signal its edges while it is observed, with an alarm that is no part of the state.
 * `nextEdge` returns a cycle after `now` that is not after the next edge, or Infinity, and changes no state.
 * Call the function returned whenever the signal's present or future has changed.
 */
export function followEdges(
  chip: WaveformHost,
  signal: Signal,
  clock: Clock,
  nextEdge: (now: number) => number,
): () => void {
  const arm = () => alarm.at(nextEdge(clock.now));
  const refresh = () => {
    if (!signal.observed) return;
    arm();
    signal.update();
  };
  const alarm = clock.alarm(`${signal.name} edge`, refresh, {
    derived: true,
    survivesReset: true,
    get periodic() {
      return signal.hasEffect ? PIN_INTERRUPTS : [];
    },
  });
  signal.observedChanged.on(() => {
    if (!signal.observed) alarm.cancel();
    else if (!alarm.isSet) arm();
  });
  chip.signals.circuit.restored.on(refresh);
  chip.wasReset.on(refresh);
  refresh();
  return refresh;
}

export interface PlayOptions {
  /** The first bit is bit `count - 1`, not bit 0. */
  readonly msbFirst?: boolean;
  /** The cycle at which the first bit begins; until then the level stays. By default, now. */
  readonly start?: number;
  /** The level after the last bit. By default that bit stays. */
  readonly rest?: boolean;
  /** Each bit returns to `rest` after this many cycles. */
  readonly pulse?: number;
}

const ALTERNATE_BITS = 0x55555555;

/**
 * Lets a block that works a word at a time show its bits on a signal. Playing only notes the word, so it is cheap,
 * and the level is right whenever it is asked for; there are events only while the signal is observed.
 */
export class Waveform {
  private readonly state;
  private readonly refresh: () => void;

  /** It returns to `idle` at a reset of the chip, unless it is `survivesReset`, as a board part's is. */
  constructor(
    chip: WaveformHost,
    readonly signal: Signal,
    private readonly clock: Clock,
    idle = false,
    survivesReset = false,
  ) {
    const name = `waveform ${signal.name}`;
    const initial = () => {
      return { before: idle, rest: idle, bits: 0, count: 0, msbFirst: false, start: 0, cyclesPerBit: 1, pulse: 0 };
    };
    this.state = survivesReset ? chip.registry.keep(name, initial()) : chip.state(name, initial);
    signal.computed(() => (this.holds ? this.state.rest : this.levelAt(clock.now)));
    signal.isAtRest = () => this.holds || this.bitAt(clock.now) >= this.state.count;
    this.refresh = followEdges(chip, signal, clock, (now) => this.nextEdge(now));
  }

  /** Replaces what is playing. Past 32 bits the pattern repeats. `cyclesPerBit` may have a fraction. */
  play(bits: number, count: number, cyclesPerBit: number, options?: PlayOptions): void {
    const { state } = this;
    const start = options?.start;
    if (start !== undefined) state.before = this.levelAt(this.clock.now);
    state.bits = bits;
    state.count = count;
    state.cyclesPerBit = cyclesPerBit;
    state.msbFirst = options?.msbFirst ?? false;
    state.pulse = options?.pulse ?? 0;
    state.start = start ?? this.clock.now;
    state.rest = options?.rest ?? this.levelOfBit(count - 1);
    if (this.signal.observed) this.refresh();
  }

  /** As `play` from now on and with no pulses, but quicker: SPI does this three times in half a microsecond. */
  playNow(bits: number, count: number, cyclesPerBit: number, msbFirst: boolean, rest: boolean): void {
    const { state } = this;
    state.bits = bits;
    state.count = count;
    state.cyclesPerBit = cyclesPerBit;
    state.msbFirst = msbFirst;
    state.pulse = 0;
    state.start = this.clock.now;
    state.rest = rest;
    if (this.signal.observed) this.refresh();
  }

  /** Clock pulses, each beginning with half a period at `firstHalf`. */
  playClock(pulses: number, cyclesPerPulse: number, firstHalf: boolean, options?: PlayOptions): void {
    const bits = firstHalf ? ALTERNATE_BITS : ~ALTERNATE_BITS;
    if (options || pulses === 0) this.play(bits, 2 * pulses, cyclesPerPulse / 2, options);
    else this.playNow(bits, 2 * pulses, cyclesPerPulse / 2, false, !firstHalf);
  }

  hold(level: boolean): void {
    if (!this.holds || level !== this.state.rest) this.playNow(0, 0, 1, false, level);
  }

  private get holds(): boolean {
    return this.state.count === 0;
  }

  private bitAt(cycle: number): number {
    return Math.floor((cycle - this.state.start) / this.state.cyclesPerBit);
  }

  private levelAt(cycle: number): boolean {
    const { start, cyclesPerBit, pulse, rest } = this.state;
    return pulse > 0 && (cycle - start) % cyclesPerBit >= pulse ? rest : this.levelOfBit(this.bitAt(cycle));
  }

  private levelOfBit(index: number): boolean {
    const { before, rest, bits, count, msbFirst } = this.state;
    if (index < 0) return before;
    if (index >= count) return rest;
    return ((bits >>> (msbFirst ? count - 1 - index : index)) & 1) === 1;
  }

  private nextEdge(now: number): number {
    const { start, count, cyclesPerBit, pulse, rest } = this.state;
    const present = Math.max(this.bitAt(now), -1);
    const level = this.levelAt(now);
    if (pulse > 0 && present >= 0 && level !== rest) return Math.ceil(start + present * cyclesPerBit + pulse);
    for (let index = present + 1; index <= count; index++) {
      if (this.levelOfBit(index) !== level) return Math.max(Math.ceil(start + index * cyclesPerBit), now + 1);
    }
    return Infinity;
  }
}
