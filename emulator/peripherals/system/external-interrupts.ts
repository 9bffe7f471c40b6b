import { KEY_INPUTS } from '../../../chip/pins';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import type { InterruptLine } from '../../core/interrupts';
import type { Signal } from '../../pins/signal';

const EDGE_REGISTERS = ['IIMC0', 'IIMC0', 'IIMC0', 'IIMC0', 'IIMC0', 'IIMC0', 'IIMC1', 'IIMC1'];

/** The edge detector behind one of INT0-INT7. Giving it its pin, or taking it away, is not an edge. */
export class InterruptInput {
  /** While this is false the pin's edges are ignored. A block that filters them passes them on with `edge`. */
  followsPin: () => boolean = () => true;
  readonly signal: Signal;
  readonly line: InterruptLine;
  private readonly falling: Field;

  constructor(chip: Chip, index: number) {
    this.signal = chip.signals.get(`INT${index}`);
    this.line = chip.interrupts.line(`INT${index}`);
    this.falling = chip.sfrs.field(`${EDGE_REGISTERS[index]}.I${index}EDGE`);
    this.signal.observe((level) => {
      if (this.signal.routed && this.followsPin()) this.edge(level);
    });
  }

  /** Requests the interrupt if this is the edge that IIMC selects. */
  edge(level: boolean): void {
    if (level !== this.falling.isSet) this.line.raise();
  }
}

/** INT0-INT7 (p.82) and key-on wake-up (p.133). */
export class ExternalInterrupts {
  /** By number. */
  readonly inputs: readonly InterruptInput[];

  constructor(private readonly chip: Chip) {
    this.inputs = EDGE_REGISTERS.map((_, index) => new InterruptInput(chip, index));
    this.addLevelMode(this.inputs[0]);
    this.addKeyWakeUp();
  }

  private addLevelMode(input: InterruptInput): void {
    const { signal, line } = input;
    const levelMode = this.chip.sfrs.field('IIMC0.I0LE');
    input.followsPin = () => !levelMode.isSet;
    signal.observe((level) => {
      if (levelMode.isSet) line.hold(level);
    });
    levelMode.register.onWrite((_, previous) => {
      if (levelMode.isSet) line.hold(signal.level);
      else if (levelMode.of(previous)) line.release();
    });
  }

  /** One detector serves all keys, so a second key gives nothing new. Nor does arming a key that is down. */
  private addKeyWakeUp(): void {
    const { signals, interrupts } = this.chip;
    const line = interrupts.line('INTKEY');
    const keys = KEY_INPUTS.map((name) => signals.get(name));
    const anyDown = signals.get('any key').computed(
      () => keys.some(({ level }) => !level),
      () => keys,
    );
    anyDown.observe((down) => {
      if (down && keys.some(({ level, routed }) => routed && !level)) line.raise();
    });
  }
}
