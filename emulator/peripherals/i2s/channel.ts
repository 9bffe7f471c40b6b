import { Emitter } from '../../../base/emitter';
import { formatHz, formatSeconds } from '../../../base/units';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import type { InterruptLine } from '../../core/interrupts';
import { driveWaveform, inverted, LOW, pulseTrain, type Stretch } from '../../pins/pulses';
import type { Alarm } from '../../time/alarm';
import type { Clock } from '../../time/clock';
import type { ClockGear } from '../system/clock-gear';
import { dataBit, framesPerWord, leftSlotBits, readFormat, stereoSamples, type I2sFormat } from './format';

/** Inferred from p.98 and p.506: two halves, and a request as the last word of each leaves. */
const HALF_WORDS = 16;
const FIFO_WORDS = 2 * HALF_WORDS;
/** The channel's clock counts both edges of the bit clock. */
const CYCLES_PER_BIT = 2;
const WHOLE_WORD = 0xffffffff;

/** What the channel is about to send. It replaces, from its time on, what was announced before. */
export interface I2sBlock {
  readonly seconds: number;
  readonly hz: number;
  /** Left and right in turn, 16 bits. None when the channel stops. */
  readonly samples: number[];
}

function emptyFifo() {
  return {
    /** Words that go to the shifter one after another from cycle `batchStart`; a batch ends with its half. */
    batch: [] as number[],
    batchStart: 0,
    /** The word in the shifter before that. */
    previous: 0,
    waiting: [] as number[],
    sentOfHalf: 0,
    /** What the alarm waits for: the batch's last word to reach the shifter, or to leave it. */
    phase: 'idle' as 'idle' | 'draining' | 'last word',
  };
}

/** One of the two I2S outputs (3.18). It has one event for each half of its FIFO. */
export class I2sChannel {
  readonly playing = new Emitter<I2sBlock>();
  /** A word was written to the full FIFO, and dropped. */
  readonly overrun = new Emitter();
  /** The shifter ran out of data while transmitting; it sends zeros until more comes. */
  readonly underrun = new Emitter();
  readonly name: string;
  private readonly state;
  private readonly fields = new Map<string, Field>();
  private readonly clock: Clock;
  private readonly alarm: Alarm;
  private readonly interrupt: InterruptLine;
  private readonly refreshPins: (() => void)[];
  private format: I2sFormat;

  constructor(
    private readonly chip: Chip,
    private readonly clockGear: ClockGear,
    number: number,
  ) {
    const name = (this.name = `I2S${number}`);
    const registers = [`${name}CTL`, `${name}C`].map((register) => chip.sfrs.register(register));
    for (const register of registers) {
      for (const { name: field } of register.facts.fields) this.fields.set(field.slice(0, -1), register.field(field));
    }
    this.format = readFormat(this.field);
    this.state = chip.state(name, () => ({ ...emptyFifo(), dividing: false, dividerStart: 0, transmitting: false }));
    this.interrupt = chip.interrupts.line(`INT${name}`);
    this.clock = chip.clocks.create(`${name} bit clock`);
    this.alarm = this.clock.alarm(name, () => this.advance(), { periodic: [`INT${name}`] });
    this.refreshPins = this.drivePins();

    chip.sfrs.register(`${name}BUF`).onWrite((word, _, lanes) => lanes === WHOLE_WORD && this.push(word));
    for (const register of registers) register.onWrite(() => this.configure());
    clockGear.changed.on(() => this.setClockRate());
    chip.wasReset.on(() => this.configure());
    chip.registry.restored.on(() => {
      this.format = readFormat(this.field);
      this.refresh();
    });
    chip.describe('I2S', () => [`${name}: ${this.describe()}`]);
  }

  get running(): boolean {
    return this.state.transmitting && this.state.dividing;
  }

  get bitClockHz(): number {
    return this.clock.hz / CYCLES_PER_BIT;
  }

  /** 0 while the dividers stand. */
  get samplingHz(): number {
    return this.bitClockHz / this.format.frameBits;
  }

  get wordsInFifo(): number {
    const { phase, batch, batchStart, waiting } = this.state;
    if (phase !== 'draining') return waiting.length;
    const sent = Math.floor((this.clock.now - batchStart) / this.wordCycles) + 1;
    return waiting.length + batch.length - Math.min(Math.max(sent, 0), batch.length);
  }

  private readonly field = (name: string): Field => this.fields.get(name)!;

  private get frameCycles(): number {
    return this.format.frameBits * CYCLES_PER_BIT;
  }

  private get wordCycles(): number {
    return this.frameCycles * framesPerWord(this.format);
  }

  private setClockRate(): void {
    const { clocks, scheduler } = this.chip;
    if (!this.state.dividing || !clocks.system.running) return this.clock.setRate(0, 1);
    const divisor = this.field('CK').value || 2 ** this.field('CK').facts.width;
    if (this.field('CLKS').setting('i2s clock') === 'fSYS')
      this.clock.setRate(CYCLES_PER_BIT, divisor * scheduler.ticksPerState);
    else this.clock.setRate(CYCLES_PER_BIT * this.clockGear.pllHz, divisor * scheduler.ticksPerSecond);
  }

  private configure(): void {
    const { state, clock } = this;
    const wasDividing = state.dividing;
    state.dividing = this.field('CNTE').isSet && this.field('SYSCKE').isSet;
    if (state.dividing && !wasDividing) state.dividerStart = clock.now;
    if (state.transmitting && !this.field('TXE').isSet) {
      Object.assign(state, emptyFifo());
      this.field('TEMP').isSet = true;
      this.alarm.cancel();
      this.announce([], clock.now);
    }
    state.transmitting = this.field('TXE').isSet;
    if (this.running && (this.field('EDGE').isSet || this.field('CLKE').isSet)) {
      this.chip.notice(
        `The EDGE and CLKE bits of ${this.name}CTL are not modelled: the bit clock runs as if both were 0.`,
      );
    }
    this.format = readFormat(this.field);
    this.setClockRate();
    this.startIfIdle();
    this.refresh();
  }

  private push(word: number): void {
    if (this.wordsInFifo >= FIFO_WORDS) return this.overrun.emit();
    this.state.waiting.push(word | 0);
    this.field('TEMP').isSet = false;
    this.startIfIdle();
  }

  private startIfIdle(): void {
    const { state } = this;
    if (state.phase !== 'idle' || !this.running || state.waiting.length === 0) return;
    state.previous = 0;
    this.beginBatch(this.clock.now);
  }

  /** Starts with the first frame that does not begin before `earliest`. */
  private beginBatch(earliest: number): void {
    const { state, frameCycles } = this;
    state.batchStart = state.dividerStart + Math.ceil((earliest - state.dividerStart) / frameCycles) * frameCycles;
    state.batch = state.waiting.splice(0, HALF_WORDS - state.sentOfHalf);
    state.phase = 'draining';
    this.alarm.at(state.batchStart + (state.batch.length - 1) * this.wordCycles);
    this.announce(state.batch, state.batchStart);
    this.refresh();
  }

  private advance(): void {
    const { state } = this;
    const justEntered = state.phase === 'draining';
    const shifterFreeAt = this.clock.now + (justEntered ? this.wordCycles : 0);
    if (justEntered) state.sentOfHalf = (state.sentOfHalf + state.batch.length) % HALF_WORDS;
    const halfIsEmpty = justEntered && state.sentOfHalf === 0;
    if (state.waiting.length > 0) {
      state.previous = state.batch[state.batch.length - 1];
      this.beginBatch(shifterFreeAt);
    } else if (justEntered) {
      this.field('TEMP').isSet = true;
      state.phase = 'last word';
      this.alarm.at(shifterFreeAt);
    } else {
      state.phase = 'idle';
      this.underrun.emit();
    }
    if (halfIsEmpty) this.interrupt.raise();
  }

  private announce(words: readonly number[], cycle: number): void {
    if (!this.playing.hasListeners) return;
    const { scheduler } = this.chip;
    const time = words.length > 0 && this.clock.running ? this.clock.timeOf(cycle) : scheduler.now;
    const samples = this.clock.running ? stereoSamples(words, this.format) : [];
    this.playing.emit({ seconds: time / scheduler.ticksPerSecond, hz: this.samplingHz, samples });
  }

  private refresh(): void {
    for (const refreshPin of this.refreshPins) refreshPin();
  }

  /** Unverified: data changes on the falling edge of the bit clock, whatever EDGEn and CLKEn hold. */
  private drivePins(): (() => void)[] {
    const { state } = this;
    const lowThenHigh = (cycle: number, low: number, period: number) =>
      inverted(pulseTrain(cycle, state.dividerStart, low, period));
    const waves: Record<string, (cycle: number) => Stretch> = {
      CKO: (cycle) => lowThenHigh(cycle, 1, CYCLES_PER_BIT),
      WS: (cycle) => {
        const wave = lowThenHigh(cycle, leftSlotBits(this.format) * CYCLES_PER_BIT, this.frameCycles);
        return inverted(wave, this.field('WLVL').setting('level') === 'high');
      },
      DO: (cycle) => this.dataAt(cycle),
    };
    return Object.entries(waves).map(([pin, wave]) =>
      driveWaveform(this.chip, this.name + pin, this.clock, (cycle) => (state.dividing ? wave(cycle) : LOW)),
    );
  }

  private dataAt(cycle: number): Stretch {
    const { batch, batchStart, previous } = this.state;
    const index = Math.floor((cycle - batchStart) / this.wordCycles);
    if (index >= batch.length || batch.length === 0) return LOW;
    const wordStart = batchStart + index * this.wordCycles;
    const bitClock = Math.floor((cycle - wordStart) / CYCLES_PER_BIT);
    const level = dataBit(index < 0 ? previous : batch[index], bitClock, this.format);
    return { level, until: wordStart + (bitClock + 1) * CYCLES_PER_BIT };
  }

  private describe(): string {
    const { format, samplingHz } = this;
    const fifo = `${4 * this.wordsInFifo} of ${4 * FIFO_WORDS} bytes in the FIFO`;
    if (!this.running || samplingHz === 0) return `stopped, ${fifo}`;
    const kind = `${format.sampleBits}-bit ${this.field('FSEL').meaning}, ${format.justification}`;
    const half = formatSeconds((HALF_WORDS * framesPerWord(format)) / samplingHz);
    return `${formatHz(samplingHz)} ${kind}, INT${this.name} every ${half}, ${fifo}`;
  }
}
