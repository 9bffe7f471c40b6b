import { addressH } from '../../base/hex';
import { DEFAULT_BAUD } from '../../chip/boot';
import { sfrNamed } from '../../chip/sfr/table';
import type { Image, Segment } from '../object/program';
import { piecesOf } from '../object/segments';
import type { AddressRange, EraseQuestion } from './common/events';
import { DownloadError } from './common/failure';
import { spanOf, spansOf } from './common/spans';
import { loaderJob, reported, type ConnectionOptions } from './job';
import { awaited, type Task, type Transport } from './link/transport';
import { bootOverUart, findUartRom } from './link/uart-boot';
import { bootOverUsb, findUsbRom } from './link/usb-boot';
import type { Wire } from './link/wire';
import { changeRate, connectLoader, type LoaderOptions } from './loader/connect';
import { bytesIn, erased, RemoteMemory } from './loader/memory';
import { readWhole } from './nor/backup';
import { FlashWriter } from './nor/flash-writer';
import type { KeptStore } from './nor/kept-data';
import { NorFlash } from './nor/nor-flash';
import { isWholeFlash, prepareJob, type Job, type PlanOptions } from './plan/plan';
import { saveReading, type Saver } from './read';

const VERIFIED_PIECE_BYTES = 0x10000;

/** Yes, no, or yes once the whole flash has been read and saved. */
export type Answer = boolean | Saver;

export interface ChangeOptions extends ConnectionOptions {
  /** Without it, the flash is not changed. */
  readonly confirm?: (question: EraseQuestion) => Answer | Promise<Answer>;
  readonly keptStore?: KeptStore;
}

export interface ImageOptions extends PlanOptions {
  /** The image is refused unless it has the size of the flash. */
  readonly mustFillFlash?: boolean;
}

export interface DownloadOptions extends ChangeOptions, ImageOptions {
  /** The port is left at this rate for the program. Only with the loader can it change before the program starts. */
  readonly programBaud?: number;
}

function* planChanges(flash: NorFlash, program: readonly Segment[], options: ChangeOptions): Task<FlashWriter> {
  const { wire } = flash.client;
  const writer = new FlashWriter(flash, program, options.keptStore);
  wire.step('compare');
  yield* writer.compare();
  if (writer.bytesToWrite === 0) {
    wire.emit({ kind: 'info', message: 'The flash holds this already, so it is neither backed up nor changed' });
    return writer;
  }
  const answer = yield* awaited(options.confirm?.(writer.question) ?? false);
  if (answer === false) throw new DownloadError('declined', 'the flash was not changed, as that was not confirmed');
  if (answer !== true) {
    const reading = yield* readWhole(flash, (step, done, total) =>
      wire.progressOf('backup', step === 'read' ? done : Number(step === 'verify') * total, total),
    );
    wire.emit({ kind: 'info', message: `Saved the whole flash in ${saveReading(reading, answer)}` });
  }
  return writer;
}

/** A dump of another size is from another part, and would boot from the wrong place. */
function programIn(flash: NorFlash, segments: readonly Segment[], { mustFillFlash }: ImageOptions): readonly Segment[] {
  const [{ bytes }] = segments;
  const { size } = flash.part;
  if (isWholeFlash(segments[0]) && (mustFillFlash ? bytes.length !== size : bytes.length > size)) {
    const message = `the image has ${bytes.length / 1024} KB, but the flash has ${size / 1024} KB`;
    throw new DownloadError('bad-image', message, [
      'If it is not a backup of this flash, say where it goes with --load-address.',
    ]);
  }
  return flash.foldProgram(segments);
}

function* verifyAll(wire: Wire, parts: readonly [RemoteMemory, readonly Segment[]][]): Task {
  wire.step('verify');
  const total = bytesIn(parts.flatMap(([, segments]) => segments));
  let done = 0;
  for (const [memory, segments] of parts) {
    for (const piece of piecesOf({ segments }, VERIFIED_PIECE_BYTES)) {
      yield* memory.verify(piece);
      wire.progress((done += piece.bytes.length), total);
    }
  }
}

/** Gives where the program was started, if it was. */
function* throughLoader(wire: Wire, job: Job, options: DownloadOptions & LoaderOptions): Task<number | undefined> {
  const client = yield* connectLoader(wire, options);
  const ram = new RemoteMemory(client);
  const flash = job.flash.length > 0 ? yield* NorFlash.open(client) : undefined;
  const program = flash ? programIn(flash, job.flash, options) : [];
  const writer = flash && (yield* planChanges(flash, program, options));

  wire.step('write');
  const inFlash = writer?.bytesToWrite ?? 0;
  const total = inFlash + bytesIn(job.ram);
  if (writer) yield* writer.write((written) => wire.progress(written, total));
  yield* ram.write(job.ram, (written) => wire.progress(inFlash + written, total));
  yield* verifyAll(wire, [
    [ram, job.ram],
    [flash ?? ram, program],
  ]);

  const { entry } = job.plan;
  // What looked like the reset vector of a dump is not one in a larger flash.
  if (entry === undefined || (flash && isWholeFlash(job.flash[0]) && bytesIn(job.flash) < flash.part.size))
    return undefined;
  wire.step('start');
  if (options.programBaud) yield* changeRate(client, options.programBaud);
  yield* client.start(entry, job.fromReset ? sfrNamed('SYSCR1')!.reset! : 0);
  return entry;
}

/**
 * Puts a program into RAM or flash and starts it. Gives what the program has sent so far, which no one else can read any
 * more. Throws `DownloadError`.
 */
export function download(image: Image, transport: Transport, options: DownloadOptions = {}): Task<Uint8Array> {
  const { baud = DEFAULT_BAUD } = options;
  return reported(transport, options, function* (wire): Task<[string, Uint8Array]> {
    const job = prepareJob(image, transport.link, options);
    const { plan, block } = job;
    wire.emit({ kind: 'plan', ...plan });
    let { entry } = plan;
    if (!block) {
      entry = yield* throughLoader(wire, job, { ...options, baud });
    } else if (transport.link === 'uart') {
      yield* findUartRom(wire);
      yield* bootOverUart(wire, block, baud, 'start');
    } else {
      yield* findUsbRom(wire);
      yield* bootOverUsb(wire, block, 'start');
    }
    const written = `${block ? 'Downloaded' : 'Wrote and verified'} ${bytesIn(image.segments)} bytes`;
    const message = entry === undefined ? written : `${written}, and started them at ${addressH(entry)}`;
    const { programBaud = wire.baud } = options;
    if (programBaud !== wire.baud) {
      if (!(yield* wire.setBaud(programBaud)))
        throw new DownloadError('baud-refused', `the port cannot be set to ${programBaud} bps`, []);
      wire.emit({
        kind: 'warning',
        message: `the rate changed to ${programBaud} bps after the start, so the first bytes may be lost`,
      });
    }
    return [message, wire.takePending()];
  });
}

/** Makes a range blank, or the whole flash. The rest of a sector is kept. Throws `DownloadError`. */
export function eraseFlash(range: AddressRange | undefined, transport: Transport, options: ChangeOptions = {}): Task {
  return loaderJob(transport, options, ['identify', 'compare', 'write', 'verify'], function* (client): Task<
    [string, void]
  > {
    const { wire } = client;
    const flash = yield* NorFlash.open(client);
    const { address, length } = range ?? flash.whole;
    flash.fold({ address, length });
    const blank = flash.foldProgram([{ address, bytes: erased(length) }]);
    const writer = yield* planChanges(flash, blank, options);
    wire.step('write');
    yield* writer.write((done) => wire.progress(done, writer.bytesToWrite));
    yield* verifyAll(wire, [[flash, blank]]);
    return [`${spanOf(address, length)} is blank`, undefined];
  });
}

/** The part of a program that belongs in flash. Throws `DownloadError` if there is none. */
export function flashSegmentsOf(image: Image, options: PlanOptions): readonly Segment[] {
  const { flash } = prepareJob(image, 'uart', options);
  if (flash.length === 0)
    throw new DownloadError('bad-image', 'the program lies in RAM, so there is no flash to verify');
  return flash;
}

/** Compares the flash with a program, and changes nothing. Throws `DownloadError`, with code `differs` if they differ. */
export function verifyFlash(image: Image, transport: Transport, options: ConnectionOptions & ImageOptions = {}): Task {
  return loaderJob(transport, options, ['identify', 'verify'], function* (client): Task<[string, void]> {
    const { wire } = client;
    const given = flashSegmentsOf(image, options);
    if (bytesIn(given) < bytesIn(image.segments)) {
      wire.emit({ kind: 'warning', message: 'the part of the program that lies in RAM is not compared' });
    }
    const flash = yield* NorFlash.open(client);
    const segments = programIn(flash, given, options);
    const differing: Segment[] = [];
    let done = 0;
    wire.step('verify');
    for (const piece of piecesOf({ segments }, VERIFIED_PIECE_BYTES)) {
      if ((yield* flash.contentsOf(piece)) !== 'same') differing.push(piece);
      wire.progress((done += piece.bytes.length), bytesIn(segments));
    }
    if (differing.length === 0) return [`The flash holds these ${bytesIn(given)} bytes`, undefined];
    const spans = spansOf(differing.map(({ address, bytes }) => ({ address, length: bytes.length })));
    const first = yield* flash.firstDifference(differing[0]);
    throw new DownloadError('differs', `the flash differs from the program within ${spans}, first at ${first}`);
  });
}
