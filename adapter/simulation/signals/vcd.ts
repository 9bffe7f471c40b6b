import type { Machine } from '../../../emulator/machine';
import { isPin } from './edges/channels';
import { UNKNOWN, type EdgeLog, type Level } from './edges/edge-log';

export interface Change {
  /** In ticks. */
  readonly time: number;
  /** An index into the dump's channels. */
  readonly channel: number;
  readonly level: Level;
}

export interface Dump {
  readonly channels: readonly string[];
  readonly comment: string;
  readonly ticksPerSecond: number;
  /** In ticks since power-on. The file counts from `from`. */
  readonly from: number;
  readonly to: number;
  /** The least time between two edges of one pin. */
  readonly shortestPulse: number;
  /** In order of time. */
  readonly changes: Iterable<Change>;
}

/** sigrok and PulseView make a sample of every unit of time, whether or not anything changes. */
const MAX_SAMPLES = 20e6;
const SAMPLES_PER_PULSE = 4;
const COARSEST_NANOSECONDS = 1e6;
const CHUNK_LENGTH = 1 << 16;

/** The finest power of ten that keeps the samples few, but never so coarse that a pin's pulse would suffer. */
function timescaleOf({ from, to, shortestPulse, ticksPerSecond }: Dump): number {
  const ticksIn = (nanoseconds: number) => (nanoseconds * ticksPerSecond) / 1e9;
  let nanoseconds = 1;
  while (
    nanoseconds < COARSEST_NANOSECONDS &&
    (to - from) / ticksIn(nanoseconds) > MAX_SAMPLES &&
    shortestPulse / ticksIn(10 * nanoseconds) >= SAMPLES_PER_PULSE
  ) {
    nanoseconds *= 10;
  }
  return nanoseconds;
}

/** For the comment: "P90 is TXD0. PM1 is TA1OUT." */
export function describePins({ peripherals: { ports } }: Machine, channels: readonly string[]): string {
  const uses = channels.filter(isPin).flatMap((pin) =>
    ports
      .functionsOf(pin)
      .slice(0, 1)
      .map((name) => `${pin} is ${name}.`),
  );
  return uses.join(' ');
}

/** Letters only: `$` and `#` are legal, but trip readers up. */
function identifierOf(channel: number): string {
  const letter = String.fromCharCode(97 + (channel % 26));
  return channel < 26 ? letter : identifierOf(Math.floor(channel / 26) - 1) + letter;
}

function header({ channels, comment, from, ticksPerSecond }: Dump, nanoseconds: number): string {
  const thousands = Math.floor(Math.round(Math.log10(nanoseconds)) / 3);
  const lines = [
    '$version tlcs900 $end',
    `$comment Emulated time, from ${from / ticksPerSecond} s after power-on. ${comment} $end`,
    `$timescale ${nanoseconds / 1000 ** thousands} ${['ns', 'us', 'ms'][thousands]} $end`,
    '$scope module TMP92CZ26A $end',
    ...channels.map((name, channel) => `$var wire 1 ${identifierOf(channel)} ${name} $end`),
    '$upscope $end',
    '$enddefinitions $end',
  ];
  return `${lines.join('\n')}\n`;
}

/** A Value Change Dump, in pieces. A pulse shorter than the unit of time is drawn one unit long. */
export function* vcdText(dump: Dump): Iterable<string> {
  const nanoseconds = timescaleOf(dump);
  const unitOf = (time: number) => Math.round(((time - dump.from) * 1e9) / (nanoseconds * dump.ticksPerSecond));
  const identifiers = dump.channels.map((_, channel) => identifierOf(channel));
  const levels: Level[] = dump.channels.map(() => UNKNOWN);
  const written: (Level | undefined)[] = [];
  const changedAt = dump.channels.map(() => -1);
  let late = new Set<number>();
  let unit = 0;
  let text = `${header(dump, nanoseconds)}#0\n`;

  const write = (channel: number) => {
    if (levels[channel] === written[channel]) return;
    if (changedAt[channel] === unit) return void late.add(channel);
    changedAt[channel] = unit;
    text += `${'01x'[(written[channel] = levels[channel])]}${identifiers[channel]}\n`;
  };
  const moveTo = (next: number) => {
    if (unit === 0 && next > 0) levels.forEach((_, channel) => write(channel));
    if (next > unit && late.size > 0) {
      const waiting = late;
      late = new Set();
      text += `#${++unit}\n`;
      waiting.forEach(write);
    }
    if (next > unit) text += `#${(unit = next)}\n`;
  };

  for (const { time, channel, level } of dump.changes) {
    moveTo(unitOf(time));
    levels[channel] = level;
    if (unit > 0) write(channel);
    if (text.length < CHUNK_LENGTH) continue;
    yield text;
    text = '';
  }
  // Readers show nothing of the last time that a file names.
  moveTo(Math.max(unitOf(dump.to), unit + (late.size > 0 ? 2 : 1)));
  yield text;
}

/** What some logs hold from one time to another, beginning with their levels. */
export function* changesOf(logs: readonly EdgeLog[], from: number, to: number): Iterable<Change> {
  const next = logs.map((log) => log.indexAt(from) + 1);
  yield* logs.map((log, channel) => ({ time: from, channel, level: log.levelAt(from) }));
  for (;;) {
    let [channel, time] = [0, Infinity];
    for (let other = 0; other < logs.length; other++) {
      if (logs[other].time(next[other]) < time) [channel, time] = [other, logs[other].time(next[other])];
    }
    if (time > to) return;
    yield { time, channel, level: logs[channel].level(next[channel]++) };
  }
}
