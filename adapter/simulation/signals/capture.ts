import { lastAtOrBefore } from '../../../base/collections';
import type { Machine } from '../../../emulator/machine';
import { DECODERS } from './decoders';
import type { DecodedWord, Decoder } from './decoders/decoder';
import { isPin } from './edges/channels';
import { EdgeLog, UNKNOWN, type EdgeBudget } from './edges/edge-log';
import { Tap, type SignalSelection } from './tap';

/** At 12 bytes each. */
const EDGES_IN_ALL = 2 ** 22;

/** What was recorded of a machine's signals, and the words in it. */
export class Capture {
  readonly logs = new Map<string, EdgeLog>();
  private readonly decoded = new Map<Decoder, DecodedWord[]>();

  constructor(
    private readonly machine: Machine,
    private readonly budget: EdgeBudget = { edges: EDGES_IN_ALL },
  ) {}

  log(channel: string): EdgeLog {
    let log = this.logs.get(channel);
    if (!log) this.logs.set(channel, (log = new EdgeLog(this.budget, !isPin(channel))));
    return log;
  }

  /** Records until the tap is closed, leaving out the edges that `admits` refuses. */
  tap(selection: SignalSelection, admits: () => boolean = () => true): Tap {
    const { machine } = this;
    const { scheduler } = machine.chip;
    return new Tap(machine, selection, (channel) => {
      const log = this.log(channel);
      const readSetup = DECODERS.find(({ setup }) => setup?.pin === channel)?.setup?.reader(machine);
      return (level) => admits() && log.add(scheduler.now, level, readSetup?.());
    });
  }

  /** Nothing is known from this time on, until the next sample. */
  breakOff(time: number): void {
    for (const log of this.logs.values()) log.add(time, UNKNOWN);
  }

  dropAfter(time: number): void {
    for (const log of this.logs.values()) log.dropAfter(time);
    for (const words of this.decoded.values()) words.length = lastAtOrBefore(words, time, ({ readAt }) => readAt) + 1;
  }

  /** Takes from another capture of the same history each channel that it knows for longer. */
  fillFrom(other: Capture, now: number): void {
    for (const [channel, theirs] of other.logs) {
      const ours = this.log(channel);
      if (theirs.knownSince(now) < ours.knownSince(now)) ours.overwriteWith(theirs);
    }
    this.decoded.clear();
  }

  /** In order. Only what is new since the last call is decoded. */
  words(decoder: Decoder): readonly DecodedWord[] {
    const logs = decoder.pins.map((pin) => this.log(pin));
    const words = this.decoded.get(decoder) ?? [];
    this.decoded.set(decoder, words);
    for (const word of decoder.decode(logs, words.at(-1), this.machine.chip.scheduler.now)) words.push(word);
    const oldest = Math.max(...logs.filter(({ length }) => length > 0).map((log) => log.time(0)));
    words.splice(0, lastAtOrBefore(words, oldest - 1, ({ readAt }) => readAt) + 1);
    return words;
  }
}
