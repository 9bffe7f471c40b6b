import type { PinFacts, PinFunction, Selector } from '../../../chip/pins';
import { fieldMask, fieldNamed, sfrNamed } from '../../../chip/sfr/table';
import type { Field } from '../../bus/sfr/field';
import type { Register } from '../../bus/sfr/register';
import type { Chip } from '../../core/chip';
import { driveFor, Pin, type Drive, type Driver } from '../../pins/pin';
import type { Signal } from '../../pins/signal';

export type PortControl = Selector | 'D';

/** What the name of each of a port's registers ends in. A field's name ends in the key. */
export const CONTROL_SUFFIXES: Record<PortControl, string> = { latch: '', F: 'FC', F2: 'FC2', C: 'CR', D: 'DR' };

export type PortRegisters = Partial<Record<PortControl, Register>>;

const masksByPin = new Map<PinFacts, Record<PortControl, number>>();

/** 0 where the pin has no such bit. Port 1 has one function bit for all its pins. */
function masksOf(facts: PinFacts): Record<PortControl, number> {
  const maskOf = (control: PortControl) => {
    const sfr = sfrNamed(facts.port + CONTROL_SUFFIXES[control]);
    const field = sfr && (fieldNamed(sfr, facts.name + control) ?? fieldNamed(sfr, facts.port + control));
    return field ? fieldMask(field) : 0;
  };
  let masks = masksByPin.get(facts);
  masks ??= { latch: 1 << facts.bit, F: maskOf('F'), F2: maskOf('F2'), C: maskOf('C'), D: maskOf('D') };
  masksByPin.set(facts, masks);
  return masks;
}

const NONE: readonly PinFunction[] = [];

/** The chip's side of one pin: its buffers, and the functions that its port's registers select. */
export class PortBit implements Driver {
  readonly pin: Pin;
  readonly masks: Record<PortControl, number>;
  functions = NONE;
  source: Signal | undefined = undefined;
  /** The drive that Power Cut Mode has frozen. */
  held: Drive | undefined = undefined;
  private readonly direction: Field | undefined;
  private output: PinFunction | undefined = undefined;
  private buffersOff = false;

  constructor(
    readonly facts: PinFacts,
    private readonly registers: PortRegisters,
    private readonly chip: Chip,
  ) {
    this.masks = masksOf(facts);
    this.direction = this.masks.C === 0 ? undefined : registers.C?.field(`${facts.name}C`);
    this.pin = new Pin(facts.name, chip.signals.circuit);
    this.pin.attach(this);
  }

  /** A read of the port gives this bit's latch, not its pin. */
  get isOutput(): boolean {
    return this.facts.kind === 'out' || this.direction?.isSet === true;
  }

  /** The drive register turns its buffers off while the CPU is halted. */
  get offInStandby(): boolean {
    return this.masks.D !== 0 && !this.has('D');
  }

  /** Works out its functions again, and returns whether they changed. It tells nobody. */
  select(): boolean {
    this.buffersOff = this.chip.clocks.mode !== 'RUN' && this.offInStandby;
    const selected = this.buffersOff ? NONE : this.facts.functions.filter((candidate) => this.isSelected(candidate));
    if (selected.length === this.functions.length && selected.every((one, i) => one === this.functions[i]))
      return false;
    this.functions = selected;
    this.output = selected.find(({ direction }) => direction !== 'in');
    this.source = this.output && this.chip.signals.get(this.output.signal);
    return true;
  }

  drive(): Drive {
    const { facts, output, source } = this;
    if (this.held) return this.held;
    const released = facts.pulledUp ? 'pull-up' : 'open';
    if (this.buffersOff || output?.direction === 'bus') return released;
    if (!source && (this.functions.length > 0 || !this.isOutput)) return released;
    const level = source
      ? source.level !== (output?.direction === 'inverted out')
      : (this.registers.latch!.value & this.masks.latch) !== 0;
    return level && facts.openDrain && this.has(facts.openDrain.by) ? released : driveFor(level);
  }

  private has(control: PortControl): boolean {
    return ((this.registers[control]?.value ?? 0) & this.masks[control]) !== 0;
  }

  private isSelected({ when }: PinFunction): boolean {
    for (const key in when) if (this.has(key as Selector) !== (when[key as Selector] === 1)) return false;
    return true;
  }
}
