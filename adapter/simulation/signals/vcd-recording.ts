import { Spool } from '../../../host/files/spool';
import type { StreamedFile } from '../../../host/files/streamed-file';
import type { Session } from '../session/session';
import { Capture } from './capture';
import { channelsOf, isBulkyNow, isPin, parseSignals, SIGNAL_NAMES } from './edges/channels';
import type { Level } from './edges/edge-log';
import { shortestPulse } from './edges/measure';
import type { SignalSelection, Tap } from './tap';
import { changesOf, describePins, vcdText, type Change } from './vcd';

/** A change is spooled as its time, and `LEVELS * channel + level`. */
const LEVELS = 4;

/** A run of any length, for a VCD file, whose signals and timescale can be chosen only at the end. */
export class VcdRecording {
  private readonly selection: SignalSelection;
  private readonly channels: readonly string[];
  private readonly capture: Capture;
  private readonly tap: Tap;
  private readonly spool = new Spool();
  private readonly changed = new Set<string>();
  private readonly shortest = new Map<string, number>();
  private readonly from: number;
  private spooledTo: number | undefined;

  /** Without a list, it holds the signals that change. Throws `InputError`. */
  constructor(
    private readonly session: Session,
    list: string | undefined,
  ) {
    const named = list === undefined ? [] : parseSignals(list);
    this.selection = { signals: list === undefined ? SIGNAL_NAMES : named, named };
    this.channels = this.selection.signals.flatMap(channelsOf);
    this.capture = new Capture(session.machine, { edges: Infinity });
    this.tap = this.capture.tap(this.selection);
    this.tap.sample();
    this.from = this.now;
    // An edge of this very moment may yet be taken back.
    session.sliced.on(() => this.now > this.from && this.spoolTo(this.now - 1));
  }

  private get now(): number {
    return this.session.machine.chip.scheduler.now;
  }

  /** Returns whether any signal changed. */
  writeTo(file: StreamedFile): boolean {
    const { machine } = this.session;
    this.spoolTo(this.now);
    const active = this.channels.filter(
      (channel) => this.changed.has(channel) && !this.tap.givenUp.has(channel) && !isBulkyNow(machine, channel),
    );
    // A file with no signals is not valid.
    const byDefault = active.length > 0 ? active : parseSignals('uart');
    const channels = this.selection.named.length > 0 ? this.channels : byDefault;
    const text = vcdText({
      channels,
      comment: describePins(machine, channels),
      ticksPerSecond: machine.chip.scheduler.ticksPerSecond,
      from: this.from,
      to: this.now,
      shortestPulse: Math.min(...channels.map((channel) => this.shortest.get(channel) ?? Infinity)),
      changes: this.changesIn(channels),
    });
    for (const piece of text) file.write(piece);
    return active.length > 0;
  }

  private *changesIn(channels: readonly string[]): Iterable<Change> {
    const numbers = this.channels.map((channel) => channels.indexOf(channel));
    for (const [time, code] of this.spool) {
      const channel = numbers[Math.floor(code / LEVELS)];
      if (channel >= 0) yield { time, channel, level: (code % LEVELS) as Level };
    }
  }

  private spoolTo(to: number): void {
    const from = this.spooledTo ?? this.from;
    const news = this.channels
      .map((channel, number) => ({ channel, number, log: this.capture.log(channel) }))
      .filter(({ log }) => this.spooledTo === undefined || log.time(log.length - 1) > from);
    for (const { time, channel, level } of changesOf(
      news.map(({ log }) => log),
      from,
      to,
    )) {
      this.spool.add(time, LEVELS * news[channel].number + level);
    }
    for (const { channel, log } of news) {
      if (log.isEdge(1)) this.changed.add(channel);
      const shortest = isPin(channel) ? shortestPulse(log, from, to) : Infinity;
      this.shortest.set(channel, Math.min(shortest, this.shortest.get(channel) ?? Infinity));
      // Two entries stay, which make the next pulse measurable.
      log.dropOldest(Math.max(log.indexAt(to) - 1, 0));
    }
    this.spooledTo = to;
  }
}
