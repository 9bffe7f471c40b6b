import {
  SIGNALS,
  type SignalRow,
  type SignalsFrame,
  type SignalsMessage,
  type SignalView,
} from '../../../../protocol/signals';
import type { Session } from '../../../simulation/session/session';
import { DECODERS } from '../../../simulation/signals/decoders';
import { channelsOf, isBulkyNow, isPin, SIGNAL_NAMES } from '../../../simulation/signals/edges/channels';
import { HIGH, MAX_EDGES, type EdgeLog } from '../../../simulation/signals/edges/edge-log';
import { edgeBeside, hasPulse, riseAtOrBefore, shortestPulse } from '../../../simulation/signals/edges/measure';
import { SignalRecorder } from '../../../simulation/signals/recorder';
import { changesOf, describePins, vcdText } from '../../../simulation/signals/vcd';
import type { Adapter } from '../../core/adapter';
import { perLaunch, servePublisher, type Publisher } from '../common/publisher';
import { choicesOf, useOf } from './choices';
import { boxesOf, outlineOf, type Viewport } from './outline';
import { cursorReadings, measure } from './readings';

/** A view this short would flicker while the machine runs, so it is hung on a rising edge, as on an oscilloscope. */
const TRIGGER = { belowSeconds: 0.2, atShare: 0.1, waitSeconds: 2 };
/** The share of a following view that lies after the present. */
const MARGIN = 0.02;
/** A following view goes back to the last edge when nothing has moved for this share of it. */
const QUIET_SHARE = 0.95;
/** The file passes through the page, as one message. */
const MAX_EXPORTED_EDGES = 2_000_000;

/** What outlives hiding the panel. */
interface Kept {
  readonly recorder: SignalRecorder;
  /** A row stays, even when going back has taken its edges away. */
  readonly pulsed: Set<string>;
  view: SignalView;
}

class SignalsPublisher implements Publisher<SignalsMessage, SignalsFrame> {
  private readonly scheduler;

  constructor(
    private readonly session: Session,
    private readonly kept: Kept,
    /** After the program's end its storage is closed, so its past cannot be replayed. */
    private readonly canReplay: () => boolean,
  ) {
    this.scheduler = session.machine.chip.scheduler;
    this.record();
  }

  frame(): SignalsFrame {
    const { recorder, view } = this.kept;
    const { now, seconds, ticksPerSecond } = this.scheduler;
    if (!this.session.isRunning && this.canReplay()) recorder.fillHoles();
    const names = this.shown();
    const selected = names.find((name) => name === view.selected) ?? names.at(0);
    const span = view.span * ticksPerSecond;
    const logs = names.flatMap((name) => this.logsOf(name));
    const lastEdge = Math.max(...logs.map((log) => edgeBeside(log, now + 1, -1) ?? -Infinity));
    // A burst would otherwise slide out of view, and leave only flat lines.
    const newest = lastEdge > -Infinity && now - lastEdge > QUIET_SHARE * span ? lastEdge : now;
    const from = view.from === undefined ? this.followingFrom(selected, span, newest) : view.from * ticksPerSecond;
    const viewport = { from, to: Math.min(from + span, now), ticksPerPixel: span / view.width };
    if (view.from !== undefined && logs.some((log) => log.length - log.indexAt(from + span) > MAX_EDGES / 2)) {
      recorder.stop();
    }
    const measuredAt = Math.min(from + span / 2, now);
    return {
      now: seconds,
      oldest: Math.min(now, ...logs.map((log) => log.time(0))) / ticksPerSecond,
      newest: newest / ticksPerSecond,
      program: this.session.firmware.file,
      from: from / ticksPerSecond,
      span: view.span,
      width: view.width,
      rows: names.map((name) => this.rowOf(name, viewport)),
      selected,
      ...(selected ? measure(this.logsOf(selected), view, measuredAt, ticksPerSecond) : { readings: [] }),
      cursorReadings: cursorReadings(view),
      isOnHold: !recorder.isRecording,
    };
  }

  receive(message: SignalsMessage): unknown {
    switch (message.kind) {
      case 'view':
        return this.change(message);
      case 'edge':
        return this.edge(message.signal, this.scheduler.ticksIn(message.time), message.direction);
      case 'choices':
        return choicesOf(this.session.machine);
      case 'export':
        return this.export();
    }
  }

  close(): void {
    this.kept.recorder.stop();
  }

  /** All signals are recorded, so that one that begins to move has its first edges. A quiet one costs nothing. */
  private record(): void {
    const { added, removed } = this.kept.view;
    this.kept.recorder.start({ signals: SIGNAL_NAMES.filter((name) => !removed.includes(name)), named: added });
    if (this.canReplay()) this.kept.recorder.fillHoles();
  }

  private change(view: SignalView): void {
    const { recorder, view: before } = this.kept;
    this.kept.view = view;
    const choiceOf = ({ added, removed }: SignalView) => JSON.stringify([added, removed]);
    if (choiceOf(view) !== choiceOf(before) || (!recorder.isRecording && view.from === undefined)) this.record();
  }

  private logsOf(signal: string): EdgeLog[] {
    return channelsOf(signal).map((channel) => this.kept.recorder.capture.log(channel));
  }

  private shown(): string[] {
    const { pulsed, view } = this.kept;
    return SIGNAL_NAMES.filter((name) => {
      if (view.added.includes(name)) return true;
      if (!pulsed.has(name) && this.logsOf(name).some(hasPulse)) pulsed.add(name);
      return pulsed.has(name) && !view.removed.includes(name) && !isBulkyNow(this.session.machine, name);
    });
  }

  private followingFrom(selected: string | undefined, span: number, newest: number): number {
    const { scheduler, session } = this;
    const latest = Math.max(newest - (1 - MARGIN) * span, 0);
    if (!selected || !session.isRunning || newest < scheduler.now || span >= scheduler.ticksIn(TRIGGER.belowSeconds))
      return latest;
    const [log] = this.logsOf(selected);
    const rise = riseAtOrBefore(log, scheduler.now - (1 - TRIGGER.atShare) * span);
    const isRecent =
      log.isEdgeTo(HIGH, rise) && scheduler.now - log.time(rise) < scheduler.ticksIn(TRIGGER.waitSeconds);
    return isRecent ? log.time(rise) - TRIGGER.atShare * span : latest;
  }

  private rowOf(name: string, viewport: Viewport): SignalRow {
    const [outline, handler] = this.logsOf(name).map((log) => outlineOf(log, viewport));
    const decoder = DECODERS.find(({ pins }) => pins[0] === name);
    const words = decoder ? this.kept.recorder.capture.words(decoder) : [];
    const decoded =
      decoder && words.length > 0
        ? { title: decoder.title, words: boxesOf(words, viewport, decoder.isText) }
        : undefined;
    return { name, use: useOf(this.session.machine, name), outline, handler, decoded };
  }

  private edge(signal: string, time: number, direction: -1 | 0 | 1): number | undefined {
    const { now, ticksPerSecond } = this.scheduler;
    const edges = this.logsOf(signal).flatMap((log) => {
      const found = direction
        ? [edgeBeside(log, time, direction)]
        : [edgeBeside(log, time + 1, -1), edgeBeside(log, time, 1)];
      return found.flatMap((edge) => (edge === undefined || edge > now ? [] : edge));
    });
    const nearest = edges.sort((x, y) => Math.abs(x - time) - Math.abs(y - time)).at(0);
    return nearest === undefined ? undefined : nearest / ticksPerSecond;
  }

  private export(): string {
    const { now, ticksPerSecond } = this.scheduler;
    const { view, recorder } = this.kept;
    const channels = this.shown().flatMap(channelsOf);
    const logs = channels.map((channel) => recorder.capture.log(channel));
    const cursors = [view.a, view.b].flatMap((time) => (time === undefined ? [] : this.scheduler.ticksIn(time)));
    const [first, last] = cursors.length === 2 ? cursors.sort((x, y) => x - y) : [0, now];
    const from = Math.max(first, Math.min(...logs.map((log) => log.time(0))));
    const to = Math.min(last, now);
    if (from >= to) throw new Error(`Nothing is recorded${cursors.length === 2 ? ' between the cursors' : ' yet'}.`);
    if (logs.reduce((sum, log) => sum + log.indexAt(to) - log.indexAt(from), 0) > MAX_EXPORTED_EDGES) {
      throw new Error('There are too many edges. Put the two cursors around a part, or use "tlcs900 run --vcd".');
    }
    const pulses = logs.map((log, index) => (isPin(channels[index]) ? shortestPulse(log, from, to) : Infinity));
    const comment = describePins(this.session.machine, channels);
    const changes = changesOf(logs, from, to);
    return [
      ...vcdText({ channels, comment, ticksPerSecond, from, to, shortestPulse: Math.min(...pulses), changes }),
    ].join('');
  }
}

export function serveSignals(adapter: Adapter): void {
  let kept: Kept | undefined;
  const keptOf = perLaunch(adapter, (session) => {
    // After a restart, the chosen signals are recorded from the first instruction.
    const { added, removed, span, width } = kept?.view ?? { added: [], removed: [], span: 1, width: 1 };
    return (kept = { recorder: new SignalRecorder(session), pulsed: new Set(), view: { added, removed, span, width } });
  });
  servePublisher(adapter, {
    channel: SIGNALS,
    intervalMs: 30,
    outlivesLaunch: true,
    open: ({ session }) => new SignalsPublisher(session, keptOf(), () => adapter.current?.session === session),
  });
}
