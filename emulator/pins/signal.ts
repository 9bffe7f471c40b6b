import { Emitter } from '../../base/emitter';
import type { StateRegistry } from '../state/registry';
import { Circuit, LogicLevel } from './logic-level';

export interface SteadyWave {
  /** Its period. */
  readonly seconds: number;
  /** The part of the period for which it is high. */
  readonly high: number;
}

/**
 * A peripheral's input or output inside the chip, such as TA1OUT or RXD0. The ports connect signals to pins.
 * A slow output sets `level`. A fast one is `computed`, and owes its edges only while `observed`: see waveform.ts.
 */
export class Signal extends LogicLevel {
  readonly routedChanged = new Emitter();
  readonly state = { level: false, routed: false };
  /** Set by a block that can tell how the signal repeats, so that an average needs no edges. */
  steadyWave: () => SteadyWave | undefined = () => undefined;
  /** Set by a block that can tell when its `computed` level has come to rest. */
  isAtRest: () => boolean = () => false;
  private compute: (() => boolean) | undefined = undefined;
  private inputs: () => readonly LogicLevel[] = () => [];

  get level(): boolean {
    return this.compute ? this.compute() : this.state.level;
  }

  set level(level: boolean) {
    this.state.level = level;
    this.update();
  }

  get isSteady(): boolean {
    return !this.compute || this.isAtRest();
  }

  /** The port registers have given it a pin. */
  get routed(): boolean {
    return this.state.routed;
  }

  set routed(routed: boolean) {
    if (routed === this.state.routed) return;
    this.state.routed = routed;
    this.routedChanged.emit();
  }

  /** Supplies the level, without changing any state. It is checked again on `update` and on edges of `inputs`. */
  computed(compute: () => boolean, inputs = this.inputs): this {
    this.compute = compute;
    this.inputs = inputs;
    this.rewire();
    return this;
  }

  protected sources(): readonly LogicLevel[] {
    return this.inputs();
  }
}

const HIGH = 1;
const ROUTED = 2;

export class Signals {
  readonly circuit: Circuit;
  private readonly byName = new Map<string, Signal>();

  constructor(registry: StateRegistry) {
    this.circuit = new Circuit(registry);
    registry.add<Map<string, number>>('signals', { save: () => this.save(), restore: (saved) => this.restore(saved) });
  }

  /** By its name in chip/pins.ts. */
  get(name: string): Signal {
    let signal = this.byName.get(name);
    if (!signal) this.byName.set(name, (signal = new Signal(name, this.circuit)));
    return signal;
  }

  private save(): Map<string, number> {
    const saved = new Map<string, number>();
    for (const { name, state } of this.byName.values()) {
      if (state.level || state.routed) saved.set(name, (state.level ? HIGH : 0) | (state.routed ? ROUTED : 0));
    }
    return saved;
  }

  private restore(saved: Map<string, number>): void {
    this.circuit.beginRestore();
    for (const { name, state } of this.byName.values()) {
      const flags = saved.get(name) ?? 0;
      state.level = (flags & HIGH) !== 0;
      state.routed = (flags & ROUTED) !== 0;
    }
  }
}
