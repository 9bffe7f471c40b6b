import path from 'node:path';
import type { Diagnostic } from '../../base/diagnostics';
import type { Corrections } from '../../chip/corrections';
import { isProject } from '../../toolchain/build/build-options';
import { loadProgram, type LoadOptions } from '../../toolchain/build/load';
import { isWholeFlash } from '../../toolchain/flasher/plan/plan';
import type { ImageSink, Saver } from '../../toolchain/flasher/read';
import { MAX_DUMP_MEGABYTES } from '../../toolchain/images/dump';
import { formatOf } from '../../toolchain/images/formats/detect';
import { NoAddressError } from '../../toolchain/images/load-image';
import { imageWriterFor } from '../../toolchain/images/write-image';
import type { Image } from '../../toolchain/object/program';
import { nodeFiles } from '../files/node-files';
import { StreamedFile } from '../files/streamed-file';
import { correctionsAt } from './project-corrections';

export interface FlashProgram {
  readonly image: Image;
  readonly warnings: readonly Diagnostic[];
  readonly corrections?: Corrections;
  /** A binary with no address is taken for a backup only if it has the size of the flash. */
  readonly mustFillFlash?: boolean;
}

function dumpIn(file: string): Image | undefined {
  if (isProject(file, nodeFiles)) return undefined;
  const bytes = nodeFiles.readFile(path.resolve(file), MAX_DUMP_MEGABYTES);
  const isBinary = bytes && formatOf(bytes, path.extname(file)) === 'binary';
  return isBinary && isWholeFlash({ address: 0, bytes }) ? { segments: [{ address: 0, bytes }] } : undefined;
}

/** As `loadProgram`, but a backup stays one piece from offset 0. Throws `BuildError` or `InputError`. */
export function loadForFlash(file: string, options: LoadOptions): FlashProgram {
  const { loadAddress } = options;
  const dump = loadAddress ? undefined : dumpIn(file);
  const asDump = (image: Image) => ({
    image,
    warnings: [],
    corrections: correctionsAt(file),
    mustFillFlash: loadAddress !== 0,
  });
  if (dump && loadAddress === 0) return asDump(dump);
  try {
    const { program, warnings, project } = loadProgram(file, options, nodeFiles);
    return { image: program, warnings, corrections: project?.buildOptions.corrections };
  } catch (error) {
    if (dump && error instanceof NoAddressError) return asDump(dump);
    throw error;
  }
}

/** The file is opened at once, so that a name that cannot be written does not cost minutes of reading. Throws `InputError`. */
export function saverFor(file: string): Saver {
  const format = imageWriterFor(file);
  const sink = sinkFor(file);
  return (segment) => {
    sink.write(format({ segments: [segment] }));
    return sink.commit();
  };
}

/** An earlier file of that name stays as it is until all is written. Throws `InputError`. */
export function sinkFor(file: string): ImageSink & { write(data: Uint8Array | string): void } {
  const streamed = new StreamedFile(file);
  return {
    write: (data) => streamed.write(data),
    commit() {
      streamed.commit();
      return file;
    },
  };
}
