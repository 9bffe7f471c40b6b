import { pinOf } from '../../../../chip/pins';
import type { Machine } from '../../../../emulator/machine';
import { payloadBits, payloadOf, type LineFormat } from '../../../../emulator/peripherals/sio/frame';
import { HIGH, LOW, UNKNOWN, type EdgeLog } from '../edges/edge-log';
import { firstIndexAfter, type DecodedWord, type Decoder } from './decoder';

const PARITIES = ['none', 'even', 'odd'] as const;
const FORMATS: readonly LineFormat[] = ([7, 8, 9] as const).flatMap((dataBits) =>
  PARITIES.map((parity) => ({ dataBits, parity })),
);
const NO_UART = 0;
const MID_FRAME = 1;
const MAX_TICKS_PER_BIT = 2 ** 24;
/** Recording that begins within a frame is in step again after a pause, or where this many frames read well. */
const FRAMES_TO_TRUST = 16;

/** The ticks to a bit, the format, and whether the chip is within a frame, in one number. */
function setupReader(signalName: string, { chip, peripherals: { sio } }: Machine): () => number {
  const signal = chip.signals.get(signalName);
  const sends = signalName === 'TXD0';
  return () => {
    const { format, sentPulses, receivedPulses } = sio.setup;
    const ticks = Math.round(chip.scheduler.ticksPerSecond / sio.baud);
    const isIrda = sends ? sentPulses : receivedPulses;
    if (!format || isIrda || !signal.routed || ticks > MAX_TICKS_PER_BIT) return NO_UART;
    const index = FORMATS.findIndex(({ dataBits, parity }) => dataBits === format.dataBits && parity === format.parity);
    return 2 * (ticks * FORMATS.length + index) + ((sends ? sio.transmitter : sio.receiver).busy ? MID_FRAME : 0);
  };
}

/** The frame that an edge starts, if it starts one. Past the end of the log, the line is taken to stay as it is. */
function frameAt(line: EdgeLog, index: number): DecodedWord | undefined {
  if (!line.isEdgeTo(LOW, index) || line.setup(index) === NO_UART) return undefined;
  const setup = line.setup(index) >> 1;
  const format = FORMATS[setup % FORMATS.length];
  const ticksPerBit = Math.floor(setup / FORMATS.length);
  const start = line.time(index);
  const stopBit = 1 + payloadBits(format);
  const middleOf = (bit: number) => start + (bit + 0.5) * ticksPerBit;
  const levels = Array.from({ length: stopBit + 1 }, (_, bit) => line.levelAt(middleOf(bit)));
  if (levels[0] !== LOW || levels.includes(UNKNOWN)) return undefined;
  const payload = levels.slice(1, stopBit).reduce<number>((sum, level, bit) => sum | (level << bit), 0);
  const value = payload & ((1 << format.dataBits) - 1);
  const parityProblem = payload === payloadOf(value, format) ? undefined : 'parity error';
  const problem = levels[stopBit] === HIGH ? parityProblem : 'framing error';
  return { kind: 'data', start, end: middleOf(stopBit + 0.5), readAt: middleOf(stopBit), value, problem };
}

function isTrusted(line: EdgeLog, index: number, first: DecodedWord): boolean {
  if (first.start - line.time(index - 1) >= first.readAt - first.start) return true;
  let word: DecodedWord | undefined = first;
  for (let count = 1; word && !word.problem && count < FRAMES_TO_TRUST; count++) {
    word = frameAt(line, line.indexAt(word.readAt) + 1);
  }
  return word !== undefined && !word.problem;
}

function* decode([line]: readonly EdgeLog[], previous: DecodedWord | undefined, until: number): Iterable<DecodedWord> {
  let isInStep = true;
  for (let index = firstIndexAfter(line, previous); index < line.length; index++) {
    if (line.level(index - 1) === UNKNOWN) isInStep = (line.setup(index) & MID_FRAME) === 0;
    const word = frameAt(line, index);
    if (!word || !(isInStep ||= isTrusted(line, index, word))) continue;
    if (word.readAt > until) return;
    yield word;
    index = line.indexAt(word.readAt);
  }
}

/** It reads a line at the rate and in the format that the chip had at each start bit. */
export function uartDecoder(title: string, signal: 'TXD0' | 'RXD0'): Decoder {
  const pin = pinOf(signal);
  return {
    title,
    pins: [pin],
    isText: true,
    setup: { pin, reader: (machine) => setupReader(signal, machine) },
    decode,
  };
}
