import { pinOf } from '../../../../chip/pins';
import { HIGH, LOW, UNKNOWN, type EdgeLog } from '../edges/edge-log';
import { firstIndexAfter, type DecodedWord, type Decoder } from './decoder';

/** Eight bits and the acknowledge. */
const CLOCKS = 9;

function kindAfter(word: DecodedWord | undefined): 'address' | 'data' | undefined {
  if (!word || word.kind === 'stop') return undefined;
  return word.kind === 'start' ? 'address' : 'data';
}

function* decode(
  [sda, scl]: readonly EdgeLog[],
  previous: DecodedWord | undefined,
  until: number,
): Iterable<DecodedWord> {
  let expected = kindAfter(previous);
  let [data, clock] = [firstIndexAfter(sda, previous), firstIndexAfter(scl, previous)];
  let [clocks, bits, first] = [0, 0, 0];
  for (let time; (time = Math.min(sda.time(data), scl.time(clock))) <= until;) {
    // Data may change at the very moment of a clock edge: after a falling one, and before a rising one.
    const isClock = scl.time(clock) === time && (sda.time(data) > time || scl.level(clock) !== HIGH);
    const [log, index] = isClock ? [scl, clock++] : [sda, data++];
    if (log.level(index) === UNKNOWN || log.level(index - 1) === UNKNOWN) {
      expected = undefined;
    } else if (!isClock && scl.level(clock - 1) === HIGH) {
      const kind = sda.level(index) === LOW ? 'start' : 'stop';
      if (kind === 'stop' && !expected) continue;
      const word: DecodedWord = { kind, start: time, end: time, readAt: time, value: 0 };
      [expected, clocks] = [kindAfter(word), 0];
      yield word;
    } else if (isClock && expected && scl.level(index) === HIGH) {
      if (clocks++ === 0) [first, bits] = [time, 0];
      bits = (bits << 1) | sda.level(data - 1);
      if (clocks < CLOCKS) continue;
      yield {
        kind: expected,
        start: first,
        end: time,
        readAt: time,
        value: bits >> 1,
        problem: bits & 1 ? 'NACK' : undefined,
      };
      [expected, clocks] = ['data', 0];
    }
  }
}

export const i2cDecoder: Decoder = { title: 'I2C', pins: [pinOf('SDA'), pinOf('SCL')], decode };
