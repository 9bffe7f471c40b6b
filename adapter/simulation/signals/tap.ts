import type { Unsubscribe } from '../../../base/emitter';
import { PINS } from '../../../chip/pins';
import type { Machine } from '../../../emulator/machine';
import { channelsOf, isBulky, isPin } from './edges/channels';
import { HIGH, LOW, UNKNOWN, type Level } from './edges/edge-log';

export interface SignalSelection {
  readonly signals: readonly string[];
  /** Those that the user asked for. Any other pin is given up at its first edge as a bulky function. */
  readonly named: readonly string[];
}

/** Gives the function that takes a channel's levels. It may be told of a level that it knows already. */
export type SinkOf = (channel: string) => (level: Level) => void;

const MAY_BE_BULKY = new Set(
  PINS.filter(({ functions }) => functions.some(({ signal }) => isBulky(signal))).map(({ name }) => name),
);

/** Listens to pins and interrupts, which changes nothing in the machine. */
export class Tap {
  readonly givenUp = new Set<string>();
  private readonly samplers: (() => void)[] = [];
  private readonly undo: Unsubscribe[] = [];

  constructor(
    private readonly machine: Machine,
    { signals, named }: SignalSelection,
    private readonly sinkOf: SinkOf,
  ) {
    for (const pin of signals.filter(isPin)) this.tapPin(pin, MAY_BE_BULKY.has(pin) && !named.includes(pin));
    this.tapInterrupts(signals.filter((name) => !isPin(name)));
    this.undo.push(machine.chip.wasReset.on(() => this.sample()));
  }

  /** Tells every sink its present level: for the start, and after a restore. */
  sample(): void {
    for (const sample of this.samplers) sample();
  }

  close(): void {
    for (const undo of this.undo) undo();
  }

  private tapPin(name: string, mayGiveUp: boolean): void {
    const { ports } = this.machine.peripherals;
    const pin = ports.pin(name);
    const sink = this.sinkOf(name);
    const tell = (level: boolean) => {
      if (mayGiveUp && isBulky(ports.sourceOf(name)?.name ?? '')) {
        this.givenUp.add(name);
        stop();
      }
      sink(mayGiveUp && this.givenUp.has(name) ? UNKNOWN : level ? HIGH : LOW);
    };
    const stop = pin.probe(tell);
    this.undo.push(stop);
    this.samplers.push(() => tell(pin.level));
  }

  private tapInterrupts(names: readonly string[]): void {
    if (names.length === 0) return;
    const { interrupts, cpu } = this.machine.chip;
    const byVector = new Map<number, { request: () => void; handler: () => void }>();
    for (const name of names) {
      const line = interrupts.line(name);
      const { vector } = line.source;
      const [requestSink, handlerSink] = channelsOf(name).map(this.sinkOf);
      const request = () => requestSink(line.pending ? HIGH : LOW);
      const handler = () => handlerSink(cpu.calls.isInHandler(vector) ? HIGH : LOW);
      byVector.set(vector, { request, handler });
      this.samplers.push(request, handler);
    }
    this.undo.push(
      interrupts.changed.on(({ source }) => byVector.get(source.vector)?.request()),
      cpu.calls.watchHandlers((vector) => byVector.get(vector)?.handler()),
    );
  }
}
