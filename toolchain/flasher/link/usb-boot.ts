import { hexH } from '../../../base/hex';
import { USB_CHIP_NAME, USB_REQUEST, USB_RESULTS, USB_VENDOR_OUT } from '../../../chip/boot';
import type { Segment } from '../../object/program';
import type { Step } from '../common/events';
import { DownloadError } from '../common/failure';
import { usbRecordsOf } from '../plan/records';
import type { Task, UsbTransport } from './transport';
import { printable, type Wire } from './wire';

/** `beforeResult` is from p.64. */
const MS = { answer: 3000, beforeResult: 2000 };
/** Whole packets, so that only the last one is short. */
const CHUNK_BYTES = 4096;
const SUCCESS = 0;

function* request(wire: Wire, code: number, index: number, text: string): Task {
  const setup = Uint8Array.of(USB_VENDOR_OUT, code, 0, 0, index & 0xff, index >> 8, 0, 0);
  wire.log('sent', setup, text);
  yield* (wire.transport as UsbTransport).control(setup);
}

function* askName(wire: Wire, otherName?: string): Task<string> {
  yield* request(wire, USB_REQUEST.identify, 0, 'Request 00H: identify');
  const answer = yield* wire.read(USB_CHIP_NAME.length, MS.answer);
  if (answer.length === 0) throw new DownloadError('no-answer', 'the device did not tell its name');
  const name = printable(answer);
  wire.log('received', answer, `Name "${name.trim()}"`);
  if (name === USB_CHIP_NAME || name === otherName) return name;
  throw new DownloadError('wrong-answer', `the device calls itself "${name.trim()}", not "${USB_CHIP_NAME.trim()}"`);
}

/** Gives the name that the device answers with, which is the chip's or else `otherName`. */
export function findUsbRom(wire: Wire, otherName?: string): Task<string> {
  wire.step('connect');
  return askName(wire, otherName);
}

/** p.64. The chip starts the program as it reports success; `lastStep` names that. */
export function* bootOverUsb(wire: Wire, block: Segment, lastStep: Step): Task {
  // The flowchart of p.59 asks again just before the transfer.
  yield* askName(wire);
  wire.step('records');
  const records = usbRecordsOf(block);
  const stream = Uint8Array.from(records.flatMap(({ bytes }) => bytes));
  yield* request(wire, USB_REQUEST.transfer, stream.length, `Request 02H: ${stream.length} bytes follow`);
  for (const { bytes, text } of records) wire.log('sent', bytes, text);
  for (let done = 0; done < stream.length; done += CHUNK_BYTES) {
    wire.progress(done, stream.length);
    yield* wire.transport.send(stream.subarray(done, done + CHUNK_BYTES));
  }
  wire.progress(stream.length, stream.length);

  wire.step('result');
  yield* wire.transport.pause(MS.beforeResult);
  yield* request(wire, USB_REQUEST.result, 0, 'Request 04H: result');
  const [result] = yield* wire.read(1, MS.answer);
  if (result === undefined) throw new DownloadError('start-unconfirmed', 'the chip did not send the result');
  const meaning = USB_RESULTS.get(result) ?? 'a code that the data book does not list';
  wire.log('received', [result], `Result: ${meaning}`);
  if (result !== SUCCESS) throw new DownloadError('transfer-refused', `the chip reports ${hexH(result)}: ${meaning}`);
  wire.step(lastStep);
}
