import { hexBytes, hexH } from '../../../base/hex';
import { BAUD_CODES, UART_ERROR, UART_MATCH, UART_START } from '../../../chip/boot';
import type { Segment } from '../../object/program';
import type { FailureCode, Step } from '../common/events';
import { DownloadError } from '../common/failure';
import { lengthOf, recordsOf, sumOf } from '../plan/records';
import type { Task } from './transport';
import { printable, type Wire } from './wire';

/** The data book gives no times. These leave room for slow adapters and busy computers. */
const MS = { answer: 3000, stale: 30, rateChange: 20, tick: 100, sumPerKB: 10 };
const VERSION_BYTES = 4;

export interface Greeting {
  readonly version: readonly number[];
  readonly frequency: number;
}

const ERRORS = new Map<number, [FailureCode, string]>([
  [UART_ERROR.baud, ['baud-refused', 'the baud rate does not suit its crystal']],
  [UART_ERROR.command, ['command-refused', 'it did not get the start command intact']],
  [UART_ERROR.framing, ['framing-error', 'a byte reached it with a framing error']],
  [UART_ERROR.overrun, ['overrun', 'bytes reached it faster than it could take them']],
]);

function* sendAndExpectEcho(wire: Wire, byte: number, what: string, silence: FailureCode): Task {
  yield* wire.send([byte], what[0].toUpperCase() + what.slice(1));
  const [answer] = yield* wire.read(1, MS.answer);
  if (answer === undefined) throw new DownloadError(silence, `the chip did not answer the ${what} (${hexH(byte)})`);
  if (answer === byte) return wire.log('received', [answer], 'Echo');
  const all = [answer, ...(yield* wire.read(2, MS.tick))];
  const error = byte === UART_MATCH ? undefined : ERRORS.get(answer);
  wire.log('received', all, error ? `Error code: ${error[1]}` : 'Not the echo');
  if (error) throw new DownloadError(error[0], `the chip reports error ${hexH(answer)}: ${error[1]}`);
  const message = `the chip answered the ${what} (${hexH(byte)}) with ${hexBytes(all)}`;
  throw new DownloadError(byte === UART_START ? silence : 'wrong-answer', message);
}

/** Bytes 1 to 7 (p.51). The version and frequency bytes are not documented, so they are shown and never judged. */
export function* findUartRom(wire: Wire): Task<Greeting> {
  wire.step('connect');
  // A loader may still be sending the last reply of an interrupted job.
  yield* wire.discard(MS.stale, MS.answer);
  yield* sendAndExpectEcho(wire, UART_MATCH, 'matching byte', 'no-answer');
  const greeting = yield* wire.read(VERSION_BYTES + 1, MS.answer);
  if (greeting.length === 0) {
    throw new DownloadError(
      'no-answer',
      'the matching byte came back, but no version: a program that echoes is running, not the boot ROM',
    );
  }
  if (greeting.length <= VERSION_BYTES) {
    wire.log('received', greeting, 'Cut short');
    throw new DownloadError('no-answer', `the chip sent only ${greeting.length} of its 5 version and frequency bytes`);
  }
  const version = greeting.slice(0, VERSION_BYTES);
  const text = printable(version);
  const frequency = greeting[VERSION_BYTES];
  wire.log('received', version, `Version "${text}"`);
  wire.log('received', [frequency], 'Frequency byte');
  wire.emit({
    kind: 'info',
    message: `Boot ROM version ${hexBytes(version)} ("${text}"), frequency byte ${hexH(frequency)}`,
  });
  return { version, frequency };
}

/** The chip says nothing meanwhile and a port takes all at once, so progress is reckoned from the baud rate. */
function* sendRecords(wire: Wire, block: Segment): Task<number[]> {
  const records = recordsOf(block);
  const total = lengthOf(records);
  const [startMs, lineMs] = [wire.ms, wire.msFor(total)];
  for (const { bytes, text } of records) yield* wire.send(bytes, text);
  const sum: number[] = [];
  while (sum.length === 0 && wire.ms < startMs + lineMs) {
    wire.progress(Math.floor((total * (wire.ms - startMs)) / lineMs), total);
    sum.push(...(yield* wire.read(2, MS.tick)));
  }
  wire.progress(total, total);
  wire.step('sum');
  const timeoutMs = MS.answer + lineMs / 4 + (MS.sumPerKB * block.bytes.length) / 1024;
  return [...sum, ...(yield* wire.read(2 - sum.length, timeoutMs))];
}

/** The rest of p.51. `lastStep` names the start of what was sent. */
export function* bootOverUart(wire: Wire, block: Segment, baud: number, lastStep: Step): Task {
  wire.step('baud');
  yield* sendAndExpectEcho(wire, BAUD_CODES.get(baud)!, `code for ${baud} bps`, 'no-answer');
  yield* wire.transport.pause(MS.rateChange);
  if (!(yield* wire.setBaud(baud))) throw new DownloadError('baud-refused', `the port cannot be set to ${baud} bps`);

  wire.step('records');
  const answer = yield* sendRecords(wire, block);
  if (answer.length < 2) {
    throw new DownloadError('no-sum', 'the chip sent no SUM: it falls silent when a record arrives damaged');
  }
  const [sum, expected] = [(answer[0] << 8) | answer[1], sumOf(block.bytes)];
  wire.log('received', answer, `SUM ${hexH(sum, 4)}, ${sum === expected ? 'as expected' : 'which is wrong'}`);
  if (sum !== expected) {
    const message = `the chip's SUM is ${hexH(sum, 4)} and not ${hexH(expected, 4)}, so nothing was started`;
    throw new DownloadError('wrong-sum', message);
  }

  wire.step(lastStep);
  yield* sendAndExpectEcho(wire, UART_START, 'start command', 'start-unconfirmed');
}
