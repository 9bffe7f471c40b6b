import { addressH } from '../../base/hex';
import { BAUD_CODES, DEFAULT_BAUD } from '../../chip/boot';
import { ADDRESS_SPACE, RAM_END } from '../../chip/memory-map';
import { sfrNamed } from '../../chip/sfr/table';
import type { Image, Segment } from '../object/program';
import { piecesOf } from '../object/segments';
import type { AddressRange, DownloadEvent, EraseQuestion } from './common/events';
import { DownloadError } from './common/failure';
import { awaited, type Task, type Transport } from './link/transport';
import { bootOverUart, findUartRom } from './link/uart-boot';
import { bootOverUsb, findUsbRom } from './link/usb-boot';
import { Wire } from './link/wire';
import { BLOCK_BYTES, type LoaderClient } from './loader/client';
import { connectLoader, type LoaderOptions } from './loader/connect';
import { bytesIn, verify } from './loader/contents';
import { identifyFlash, type FlashPart } from './loader/flash-part';
import { FlashWriter } from './loader/flash-writer';
import type { KeptStore } from './loader/kept-data';
import { loaderSteps, prepareJob, spanOf, type Job, type PlanOptions } from './plan/plan';

const VERIFIED_PIECE_BYTES = 0x10000;
/** An erase from before may have to end first. */
const QUERY_MS = 2000;

export interface ConnectionOptions extends Partial<LoaderOptions> {
  readonly onEvent?: (event: DownloadEvent) => void;
}

export interface DownloadOptions extends ConnectionOptions, PlanOptions {
  /** Without it, the flash is not changed. */
  readonly confirm?: (question: EraseQuestion) => boolean | Promise<boolean>;
  readonly keptStore?: KeptStore;
}

/** Ends the events with `done` or `failed`. `work` gives the last words and the result. */
function* reported<T>(
  transport: Transport,
  options: ConnectionOptions,
  work: (wire: Wire) => Task<[string, T]>,
): Task<T> {
  const wire = new Wire(transport, options.onEvent ?? (() => {}));
  try {
    const { baud = DEFAULT_BAUD } = options;
    if (!BAUD_CODES.has(baud)) throw new DownloadError('baud-refused', `the boot ROM has no code for ${baud} bps`);
    const [message, result] = yield* work(wire);
    wire.emit({ kind: 'done', message, seconds: wire.ms / 1000 });
    return result;
  } catch (error) {
    if (error instanceof DownloadError) {
      error.link = transport.link;
      wire.emit({ kind: 'failed', ...error.failure });
    }
    throw error;
  }
}

function* identify(client: LoaderClient): Task<FlashPart> {
  client.wire.step('identify');
  const part = identifyFlash((yield* client.ask({ command: 'query', text: 'CFI query', busyMs: QUERY_MS })).data);
  client.wire.emit({ kind: 'info', message: part.description });
  return part;
}

function* planChanges(client: LoaderClient, flash: readonly Segment[], options: DownloadOptions): Task<FlashWriter> {
  const writer = new FlashWriter(client, yield* identify(client), flash, options.keptStore);
  client.wire.step('compare');
  yield* writer.compare();
  if (writer.bytesToWrite === 0) {
    client.wire.emit({ kind: 'info', message: 'The flash holds this program already' });
  } else if (!(yield* awaited(options.confirm?.(writer.question) ?? false))) {
    throw new DownloadError('declined', 'the flash was not changed, as that was not confirmed');
  }
  return writer;
}

function* throughLoader(
  wire: Wire,
  { plan, ram, flash, fromReset }: Job,
  options: DownloadOptions & LoaderOptions,
): Task {
  const client = yield* connectLoader(wire, options);
  const writer = flash.length > 0 ? yield* planChanges(client, flash, options) : undefined;

  wire.step('write');
  let done = writer?.bytesToWrite ?? 0;
  const total = done + bytesIn(ram);
  if (writer) yield* writer.write((written) => wire.progress(written, total));
  for (const { address, bytes: data } of piecesOf({ segments: ram }, BLOCK_BYTES)) {
    yield* client.ask({ command: 'write RAM', address, data, text: `Write ${spanOf(address, data.length)}` });
    wire.progress((done += data.length), total);
  }

  wire.step('verify');
  const segments = [...ram, ...(writer?.program.segments ?? [])];
  done = 0;
  for (const piece of piecesOf({ segments }, VERIFIED_PIECE_BYTES)) {
    yield* verify(client, piece);
    wire.progress((done += piece.bytes.length), bytesIn(segments));
  }

  if (plan.entry === undefined) return;
  wire.step('start');
  yield* client.start(plan.entry, fromReset ? sfrNamed('SYSCR1')!.reset! : 0);
}

/** Puts a program into RAM or flash and starts it. Throws `DownloadError`. */
export function download(image: Image, transport: Transport, options: DownloadOptions = {}): Task {
  const { baud = DEFAULT_BAUD } = options;
  return reported(transport, options, function* (wire): Task<[string, void]> {
    const job = prepareJob(image, transport.link, options);
    const { plan, block } = job;
    wire.emit({ kind: 'plan', ...plan });
    if (!block) {
      yield* throughLoader(wire, job, { ...options, baud });
    } else if (transport.link === 'uart') {
      yield* findUartRom(wire);
      yield* bootOverUart(wire, block, baud, 'start');
    } else {
      yield* findUsbRom(wire);
      yield* bootOverUsb(wire, block, 'start');
    }
    const written = `${block ? 'Downloaded' : 'Wrote and verified'} ${bytesIn(image.segments)} bytes`;
    return [plan.entry === undefined ? written : `${written}, and started them at ${addressH(plan.entry)}`, undefined];
  });
}

/** Reads external flash: by default all of it that the internal RAM does not hide. Throws `DownloadError`. */
export function readFlash(
  range: AddressRange | undefined,
  transport: Transport,
  options: ConnectionOptions = {},
): Task<Segment> {
  const { baud = DEFAULT_BAUD } = options;
  return reported(transport, options, function* (wire): Task<[string, Segment]> {
    if (range && (range.address < RAM_END || range.length < 1 || range.address + range.length > ADDRESS_SPACE)) {
      throw new DownloadError('bad-image', `external memory is at ${spanOf(RAM_END, ADDRESS_SPACE - RAM_END)}`);
    }
    const steps = [...loaderSteps(transport.link), 'identify', 'read'] as const;
    wire.emit({ kind: 'plan', ranges: [], steps, usesLoader: true, warnings: [] });
    const client = yield* connectLoader(wire, { ...options, baud });
    const lowest = Math.max((yield* identify(client)).base, RAM_END);
    const { address, length } = range ?? { address: lowest, length: ADDRESS_SPACE - lowest };
    wire.step('read');
    const bytes = yield* client.read(address, length, (done) => wire.progress(done, length));
    return [`Read ${spanOf(address, length)}`, { address, bytes }];
  });
}
