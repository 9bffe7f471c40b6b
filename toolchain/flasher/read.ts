import { errorText } from '../../base/diagnostics';
import type { Segment } from '../object/program';
import type { AddressRange } from './common/events';
import { DownloadError } from './common/failure';
import { spanOf } from './common/spans';
import { loaderJob, type ConnectionOptions } from './job';
import type { Task, Transport } from './link/transport';
import { NandFlash, type NandOptions } from './nand/nand-flash';
import type { NandPart } from './nand/nand-part';
import { readRange, readWhole, type Reading } from './nor/backup';
import { NorFlash } from './nor/nor-flash';

/** Returns once the bytes are safe, with the name of their file. */
export type Saver = (segment: Segment) => string;

/** Takes an image in pieces, in order. */
export interface ImageSink {
  write(bytes: Uint8Array): void;
  /** Returns once all is safe, with the name of the file. */
  commit(): string;
}

function saving(save: () => string): string {
  try {
    return save();
  } catch (error) {
    throw new DownloadError('not-saved', `what was read could not be saved: ${errorText(error)}`);
  }
}

/** A reading that is in doubt is saved all the same, and then fails the job. */
export function saveReading(reading: Reading, save: Saver): string {
  const file = saving(() => save(reading));
  const { doubt } = reading;
  if (!doubt) return file;
  throw new DownloadError(doubt.code, doubt.message, [...doubt.failure.checks, `What was read is in ${file}.`]);
}

/** Reads the NOR flash: by default all of it, from offset 0. Throws `DownloadError`. */
export function readFlash(
  range: AddressRange | undefined,
  save: Saver,
  transport: Transport,
  options: ConnectionOptions = {},
): Task {
  return loaderJob(transport, options, ['identify', 'scan', 'read', 'verify'], function* (client): Task<
    [string, void]
  > {
    const { progressOf } = client.wire;
    const flash = yield* NorFlash.open(client);
    const reading = yield* range ? readRange(flash, range, progressOf) : readWhole(flash, progressOf);
    const file = saveReading(reading, save);
    const what = range ? spanOf(range.address, range.length) : `all ${flash.part.size / 1024} KB of the flash`;
    return [`Read and verified ${what} into ${file}`, undefined];
  });
}

/** Reads every page of a NAND flash, each followed by its spare area. Throws `DownloadError`. */
export function readNand(
  sink: ImageSink,
  transport: Transport,
  options: ConnectionOptions & NandOptions = {},
): Task<NandPart> {
  return loaderJob(transport, options, ['identify', 'read'], function* (client): Task<[string, NandPart]> {
    const nand = yield* NandFlash.open(client, options);
    client.wire.step('read');
    yield* nand.readAll((bytes) => sink.write(bytes));
    return [`Read all ${nand.pages} pages into ${saving(() => sink.commit())}`, nand.part];
  });
}
