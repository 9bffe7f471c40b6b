import { addressH } from '../../../base/hex';
import type { Image } from '../../object/program';
import { byteAt } from '../../object/segments';
import { DownloadError } from '../common/failure';
import type { Task } from '../link/transport';
import type { RemoteMemory } from '../loader/memory';

/** The rest of a partly written sector. From the erase until the sector is verified, the PC has the only copy. */
export interface KeptData {
  /** Where the user finds it. */
  readonly file: string;
  readonly image: Image;
  /** The flash holds it again. */
  release(): void;
}

/** Where kept data outlives an interrupted job. `partId` is a `FlashPart`'s. */
export interface KeptStore {
  /** Returns once it is safe. Throws `DownloadError`. */
  save(partId: string, image: Image): KeptData;
  /** What was saved and never released. */
  leftOver(partId: string): KeptData[];
}

/**
 * Boards with the same flash cannot be told apart, so left-over data goes back only where the flash holds what an
 * interrupted job leaves: each bit as it was, or erased.
 */
export function* checkLeftOver(flash: RemoteMemory, { file, image }: KeptData, program: Image): Task {
  for (const segment of image.segments) {
    if ((yield* flash.contentsOf(segment)) !== 'other') continue;
    const { address, bytes } = segment;
    const present = yield* flash.read(address, bytes.length);
    const at = bytes.findIndex((kept, i) => (present[i] & kept) !== kept && byteAt(program, address + i) === undefined);
    if (at < 0) continue;
    const message = `an interrupted job has kept part of a sector in ${file}, but this flash has other data at ${addressH(address + at)}`;
    throw new DownloadError('kept-data', message, [
      'If this is the board of that job, flash that file first, with --offsets.',
      'If it is another board, move the file away for now.',
    ]);
  }
}
