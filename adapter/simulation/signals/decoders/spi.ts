import { pinOf } from '../../../../chip/pins';
import type { Machine } from '../../../../emulator/machine';
import { HIGH, LOW, UNKNOWN, type EdgeLog } from '../edges/edge-log';
import { firstIndexAfter, type DecodedWord, type Decoder } from './decoder';

/** With none of these, port bits make the clock, and it is read as mode 0 or 3. */
const BY_CONTROLLER = 1;
const SAMPLES_ON_FALLING = 2;
const LSB_FIRST = 4;

/** A clock pulse that comes this many times later than the next one does begins a byte. */
const PAUSE = { controller: 1.1, portBits: 4 };

function setupReader({ chip, peripherals: { spi } }: Machine): () => number {
  const clock = chip.signals.get('SPCLK');
  const msbFirst = chip.sfrs.field('SPIMD.MSB1ST');
  return () => {
    if (!clock.routed) return 0;
    return BY_CONTROLLER | (spi.shifter.clockRestsHigh ? 0 : SAMPLES_ON_FALLING) | (msbFirst.isSet ? 0 : LSB_FIRST);
  };
}

function wordAt(times: readonly number[], data: EdgeLog, lsbFirst: boolean): DecodedWord | undefined {
  const levels = times.map((time) => data.levelAt(time));
  if (levels.includes(UNKNOWN)) return undefined;
  const value = (lsbFirst ? levels.reverse() : levels).reduce<number>((sum, level) => (sum << 1) | level, 0);
  const [first, readAt] = [times[0], times[7]];
  const halfBit = (readAt - first) / 14;
  return { kind: 'data', start: first - halfBit, end: readAt + halfBit, readAt, value };
}

/** Bytes are found by /SPCS and by pauses, but not only while /SPCS is low: a device may have a select of its own. */
function* decode(
  [data, clock, select]: readonly EdgeLog[],
  previous: DecodedWord | undefined,
  until: number,
): Iterable<DecodedWord> {
  let isInStep = previous !== undefined;
  let before = previous?.readAt ?? 0;
  let times: number[] = [];
  for (let index = firstIndexAfter(clock, previous); clock.time(index) <= until; index++) {
    const [time, setup] = [clock.time(index), clock.setup(index)];
    if (clock.level(index - 1) === UNKNOWN) [isInStep, before, times] = [false, time, []];
    if (!clock.isEdgeTo(setup & SAMPLES_ON_FALLING ? LOW : HIGH, index)) continue;
    const pause = (time - before) / (clock.time(index + 2) - time);
    // An interrupt can hold port bits up in the middle of a byte.
    const followsPause = setup & BY_CONTROLLER ? pause > PAUSE.controller : !isInStep && pause > PAUSE.portBits;
    if (followsPause || select.indexAt(before) !== select.indexAt(time)) [isInStep, times] = [true, []];
    before = time;
    if (!isInStep || times.push(time) < 8) continue;
    const word = wordAt(times, data, (setup & LSB_FIRST) !== 0);
    if (word) yield word;
    times = [];
  }
}

export function spiDecoder(title: string, signal: 'SPDO' | 'SPDI'): Decoder {
  const pins = [signal, 'SPCLK', 'SPCS'].map((name) => pinOf(name));
  return { title, pins, setup: { pin: pins[1], reader: setupReader }, decode };
}
