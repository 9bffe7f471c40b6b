import { BOOT_MODE_RESETS, IDLE_HIGH_SIGNALS, PINS, type PinFacts } from '../../../chip/pins';
import { sfrNamed } from '../../../chip/sfr/table';
import type { Chip } from '../../core/chip';
import { RejectedInput } from '../../core/io';
import type { Drive, Pin } from '../../pins/pin';
import type { Signal } from '../../pins/signal';
import { acceptPinInputs } from './pin-input';
import { CONTROL_SUFFIXES, PortBit, type PortControl, type PortRegisters } from './port-bit';
import { connectLatch } from './port-latch';

const PINS_BY_PORT = new Map<string, PinFacts[]>();
for (const facts of PINS) PINS_BY_PORT.set(facts.port, [...(PINS_BY_PORT.get(facts.port) ?? []), facts]);

/** It switches the core's supply, so Power Cut Mode does not freeze it. */
const POWER_ENABLE = 'PWE';

/** The I/O ports (3.7). They connect the blocks' signals to the pins. */
export class Ports {
  private readonly bits = new Map<string, PortBit>();
  /** The pins that each signal can have. */
  private readonly candidates = new Map<string, PortBit[]>();
  private readonly powerCut: { held: Map<string, Drive> };
  private offInStandby: PortBit[] = [];

  constructor(private readonly chip: Chip) {
    const { sfrs, signals, clocks, registry } = chip;
    this.powerCut = registry.keep('pins in Power Cut Mode', { held: new Map() });
    for (const name of IDLE_HIGH_SIGNALS) signals.get(name).level = true;
    for (const [port, pins] of PINS_BY_PORT) this.addPort(port, pins);

    const powerCutOn = sfrs.field('PMCCTL.PCM_ON');
    powerCutOn.register.onWrite(() => {
      if (powerCutOn.isSet || this.powerCut.held.size === 0) return;
      this.powerCut.held.clear();
      this.routeAll();
    });
    clocks.changed.on(() => {
      if (this.offInStandby.length > 0) this.route(this.offInStandby);
      if (clocks.mode === 'POWER CUT') this.freeze();
    });
    chip.wasReset.on((kind) => {
      if (kind !== 'hot') this.powerCut.held.clear();
      if (chip.startMode === 'BOOT') {
        for (const { register, value } of BOOT_MODE_RESETS) sfrs.register(register).value = value;
      }
      this.routeAll();
    });
    registry.restored.on(() => this.routeAll());
    acceptPinInputs(chip, (name) => this.pin(name));
    chip.describe('PORTS', () => this.describe());
  }

  get pins(): Pin[] {
    return [...this.bits.values()].map(({ pin }) => pin);
  }

  /** By the data book's name: "PC0". */
  pin(name: string): Pin {
    return this.bit(name).pin;
  }

  /** The signals that a pin now carries; none while it is a plain port bit. */
  functionsOf(name: string): string[] {
    return this.bit(name).functions.map(({ signal }) => signal);
  }

  /** As a port bit. */
  isOutput(name: string): boolean {
    return this.bit(name).isOutput;
  }

  /** The output signal that now drives a pin. */
  sourceOf(name: string): Signal | undefined {
    const { held, source } = this.bit(name);
    return held ? undefined : source;
  }

  private bit(name: string): PortBit {
    const bit = this.bits.get(name);
    if (!bit) throw new RejectedInput(`the chip has no pin ${name}`);
    return bit;
  }

  private addPort(port: string, pins: readonly PinFacts[]): void {
    const { chip } = this;
    const registers: PortRegisters = {};
    for (const [control, suffix] of Object.entries(CONTROL_SUFFIXES)) {
      if (sfrNamed(port + suffix)) registers[control as PortControl] = chip.sfrs.register(port + suffix);
    }
    const bits = pins.map((facts) => new PortBit(facts, registers, chip));
    for (const bit of bits) this.addBit(bit);

    const { latch, F, F2, C, D } = registers;
    for (const register of [F, F2, C]) register?.onWrite(() => this.route(bits));
    D?.onWrite(() => this.routeAll());
    if (latch) connectLatch(latch, C, bits, chip.signals.circuit, () => this.route(bits));
  }

  private addBit(bit: PortBit): void {
    this.bits.set(bit.facts.name, bit);
    for (const { signal: name, direction } of bit.facts.functions) {
      this.candidates.set(name, [...(this.candidates.get(name) ?? []), bit]);
      if (direction === 'in') this.feed(this.chip.signals.get(name), bit);
    }
  }

  private feed(signal: Signal, bit: PortBit): void {
    const idle = signal.level;
    signal.computed(
      () => (carries(bit, signal.name) ? bit.pin.level : idle),
      () => (carries(bit, signal.name) ? [bit.pin] : []),
    );
  }

  private routeAll(): void {
    const bits = [...this.bits.values()];
    for (const bit of bits) bit.held = this.powerCut.held.get(bit.facts.name);
    this.offInStandby = bits.filter(({ offInStandby }) => offInStandby);
    this.route(bits);
  }

  /** A signal loses `routed` before its level moves and gains it afterwards, so a block can tell such an edge. */
  private route(bits: readonly PortBit[]): void {
    const changed = bits.filter((bit) => bit.select());
    const signals = changed.flatMap(({ facts }) => facts.functions.map(({ signal }) => this.chip.signals.get(signal)));
    const hasPin = ({ name }: Signal) => this.candidates.get(name)!.some((bit) => carries(bit, name));
    for (const signal of signals) if (!hasPin(signal)) signal.routed = false;
    for (const { pin } of changed) pin.sourceChanged();
    for (const { pin } of bits) pin.driveChanged();
    for (const signal of signals) {
      signal.rewire();
      signal.update();
    }
    for (const signal of signals) signal.routed = hasPin(signal);
  }

  /** Unverified: the pins stay as they are through the hot reset, until firmware clears PCM_ON. */
  private freeze(): void {
    for (const [name, bit] of this.bits) {
      if (!carries(bit, POWER_ENABLE)) this.powerCut.held.set(name, (bit.held = bit.drive()));
    }
  }

  private describe(): string[] {
    return [...PINS_BY_PORT].flatMap(([, pins]) => {
      const uses = pins.flatMap(({ name }) => {
        const bit = this.bit(name);
        if (bit.functions.length > 0) return `${name} ${this.functionsOf(name).join(' and ')}`;
        return bit.isOutput ? `${name} ${bit.drive()}` : [];
      });
      return uses.length > 0 ? uses.join(', ') : [];
    });
  }
}

function carries({ functions }: PortBit, name: string): boolean {
  for (const { signal } of functions) if (signal === name) return true;
  return false;
}
