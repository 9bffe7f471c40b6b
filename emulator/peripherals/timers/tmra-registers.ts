import type { Setting } from '../../../chip/sfr/settings';
import type { Field } from '../../bus/sfr/field';
import type { Register } from '../../bus/sfr/register';
import type { Chip } from '../../core/chip';
import type { Prescaler } from './prescaler';

const MODES = ['8-bit', '16-bit', 'PPG', 'PWM'] as const;

/** What a counter counts: a prescaler tap (0 when it stands still), or the even timer's matches, its pin, or fs. */
export type CounterInput = Setting<'timer clock'>;

/** What the registers of a pair ask for. */
export interface TmraSetup {
  readonly mode: (typeof MODES)[number];
  /** The odd timer's compare register and interrupt serve the even timer's counter. */
  readonly joined: boolean;
  readonly even: CounterInput;
  readonly odd: CounterInput;
  readonly oddRuns: boolean;
  readonly buffered: boolean;
  readonly evenBuffer: number;
  readonly oddCompare: number;
  /** 0 for the reserved code. */
  readonly pwmPeriod: number;
  readonly inverts: boolean;
  readonly invertsOnOdd: boolean;
}

/** The registers of one pair of 8-bit timers. */
export class TmraRegisters {
  readonly name: string;
  readonly run: Register;
  readonly mode: Register;
  readonly evenCompare: Register;
  readonly oddCompare: Register;
  readonly prescalerRuns: Field;
  readonly runsInIdle2: Field;
  readonly evenRuns: Field;
  readonly oddRuns: Field;
  readonly flipFlopCommand: Field;
  /** The even timer can count an input pin; the others can count fs. */
  readonly hasPin: boolean;
  readonly setup: (prescaler: Prescaler) => TmraSetup;

  constructor({ sfrs }: Chip, first: number) {
    const [pair, even, odd] = [`TA${first}${first + 1}`, `TA${first}`, `TA${first + 1}`];
    this.name = `TMRA${first}${first + 1}`;
    this.run = sfrs.register(`${pair}RUN`);
    this.mode = sfrs.register(`${pair}MOD`);
    this.evenCompare = sfrs.register(`${even}REG`);
    this.oddCompare = sfrs.register(`${odd}REG`);
    this.prescalerRuns = this.run.field(`${pair}PRUN`);
    this.runsInIdle2 = this.run.field(`I2${pair}`);
    this.evenRuns = this.run.field(`${even}RUN`);
    this.oddRuns = this.run.field(`${odd}RUN`);
    const [command, inverts, invertsOnOdd] = ['C', 'IE', 'IS'].map((end) => sfrs.field(`${odd}FFCR.${odd}FF${end}`));
    this.flipFlopCommand = command;

    const buffered = this.run.field(`${even}RDE`);
    const modeCode = this.mode.field(`${pair}M`);
    const pwmPeriod = this.mode.field(`PWM${first}`).decoder('cycles');
    const evenClock = this.mode.field(`${even}CLK`);
    const evenSource = evenClock.decoder('timer clock');
    const oddSource = this.mode.field(`${odd}CLK`).decoder('timer clock');
    this.hasPin = evenClock.codeFor('timer clock', (source) => source === 'pin') !== undefined;

    this.setup = (prescaler) => {
      const mode = MODES[modeCode.value];
      const joined = mode === '16-bit' || mode === 'PPG';
      const live = (runs: boolean, source: CounterInput = 0) => {
        return !runs ? 0 : typeof source === 'number' ? prescaler.tap(source) : source;
      };
      return {
        mode,
        joined,
        even: live(this.evenRuns.isSet, evenSource()),
        odd: live(this.oddRuns.isSet && !joined, oddSource()),
        oddRuns: this.oddRuns.isSet,
        buffered: buffered.isSet,
        evenBuffer: this.evenCompare.value,
        oddCompare: this.oddCompare.value,
        pwmPeriod: pwmPeriod() ?? 0,
        inverts: inverts.isSet,
        invertsOnOdd: mode === '8-bit' && invertsOnOdd.isSet,
      };
    };
  }
}
