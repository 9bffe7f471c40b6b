import { addressH } from '../../../base/hex';
import { ADDRESS_SPACE, flashOffsetOf } from '../../../chip/memory-map';
import loader from '../../../firmware/loader/loader.generated.json';
import { ImageBuilder } from '../../images/formats/image-builder';
import type { Segment } from '../../object/program';
import { endOf } from '../../object/segments';
import type { AddressRange } from '../common/events';
import { DownloadError } from '../common/failure';
import { spanOf } from '../common/spans';
import type { Task } from '../link/transport';
import type { LoaderClient } from '../loader/client';
import { clip, rangesOf, RemoteMemory } from '../loader/memory';
import { write, writeSfrs } from '../loader/script';
import type { FlashPart } from './flash-part';
import { identifyFlash } from './identify';

/** LOCAL-Z (p.207). With banking off it shows bank 2. */
export const WINDOW = { start: 0x800000, size: 0x400000, unbanked: 2 };
const BANKED = 0x80;
const DQ5 = 0x20;

/**
 * The MMU is used only where it must be: for the first 4 MB of a large part, which the internal RAM and the boot ROM
 * partly hide, and beyond 16 MB. Bank 3 is COMMON-Z's, and is not to be used.
 */
function bankOf({ size }: FlashPart, address: number): number | undefined {
  const bank = Math.floor(address / WINDOW.size);
  return size >= ADDRESS_SPACE && (bank === 0 || address >= ADDRESS_SPACE) ? bank : undefined;
}

function locate(part: FlashPart, address: number): number {
  const bank = bankOf(part, address);
  return bank === undefined ? address : (BANKED + bank) * ADDRESS_SPACE + WINDOW.start + (address % WINDOW.size);
}

/** Only as many of EA24-EA28 as the part needs: on another board those pins may be something else. */
function upperAddressPins(size: number): Record<string, number> {
  const lines = size / ADDRESS_SPACE - 1;
  if (lines < 1) return {};
  const onPort7 = (lines & 3) << 3;
  return { P7FC: 0x01 | onPort7, P7CR: onPort7, ...(lines > 3 && { PCFC: (lines >> 2) << 4 }) };
}

function refuse(message: string): never {
  throw new DownloadError('bad-image', message);
}

/** The board's NOR flash. Addresses are `part.base` plus an offset. */
export class NorFlash extends RemoteMemory {
  private constructor(
    client: LoaderClient,
    readonly part: FlashPart,
  ) {
    super(client, (address) => locate(part, address));
  }

  /** Throws `DownloadError`, with the flash untouched, if the part is not known. */
  static *open(client: LoaderClient): Task<NorFlash> {
    client.wire.step('identify');
    const part = yield* identifyFlash(client);
    client.wire.emit({ kind: 'info', message: part.description });
    const commandSet = typeof part.writing === 'string' ? undefined : part.writing.commandSet;
    // See `dialect` in `loader.asm`.
    const bytes = [commandSet === 'amd' ? DQ5 : 0, Number(part.width === 1), Number(commandSet === 'intel')];
    yield* client.script('Set the loader up for this flash', [
      ...writeSfrs(client.chip, upperAddressPins(part.size)),
      ...part.unlock.map((offset, index) => write(loader.dialect + 2 * index, 2, offset)),
      ...bytes.map((byte, index) => write(loader.dialect + 4 + index, 1, byte)),
    ]);
    return new NorFlash(client, part);
  }

  get whole(): AddressRange {
    return { address: this.part.base, length: this.part.size };
  }

  /** Below 16 MB the flash repeats. From there on an address is an offset. Each piece keeps the address it was `given`. */
  fold(range: AddressRange): (AddressRange & { readonly given: number })[] {
    const { base, size } = this.part;
    const end = Math.max(size, ADDRESS_SPACE);
    const first = flashOffsetOf(range.address);
    if (first + range.length > end) {
      const start = Math.max(first, end);
      refuse(`${spanOf(start, first + range.length - start)} lies past the end of the flash of ${size / 1024} KB`);
    }
    return [...rangesOf(range, size)].map(({ address, length }) => ({
      address: base + (address % size),
      length,
      given: address,
    }));
  }

  /** A program, at the addresses of the flash's highest copy. */
  foldProgram(segments: readonly Segment[]): readonly Segment[] {
    const pieces = segments
      .flatMap((segment) =>
        this.fold({ address: segment.address, length: segment.bytes.length }).map(({ address, length, given }) => ({
          address,
          bytes: clip([segment], { address: given, length })[0].bytes,
        })),
      )
      .sort((a, b) => a.address - b.address);
    if (pieces.every((piece, index) => index === 0 || endOf(pieces[index - 1]) < piece.address)) return pieces;
    const folded = new ImageBuilder((clash) =>
      refuse(`the program does not fit the flash of ${this.part.size / 1024} KB, which repeats: ${clash}`),
    );
    for (const { address, bytes } of pieces) folded.add(address, bytes);
    return folded.finish().segments;
  }

  /**
   * Where an access would land instead if the MMU, or one of EA24-EA28, did not work as we take it to. Those facts are
   * partly inferred, and a board may leave the lines open.
   */
  aliasesOf(address: number): { readonly address: number; readonly cause: string }[] {
    if (bankOf(this.part, address) === undefined) return [];
    const aliases = [{ address: WINDOW.start + (address % WINDOW.size), cause: 'the MMU' }];
    for (let line = 24; 2 ** line < this.part.size; line++) {
      aliases.push({ address: address ^ (2 ** line), cause: `EA${line}` });
    }
    return aliases;
  }

  /** The first byte that is not as in the segment, which is known to differ. */
  *firstDifference({ address, bytes }: Segment): Task<string> {
    const half = bytes.length >> 1;
    if (half >= 64) {
      const first = { address, bytes: bytes.subarray(0, half) };
      const isSame = (yield* this.contentsOf(first)) === 'same';
      return yield* this.firstDifference(isSame ? { address: address + half, bytes: bytes.subarray(half) } : first);
    }
    const present = yield* this.read(address, bytes.length);
    return addressH(
      address +
        Math.max(
          bytes.findIndex((byte, index) => byte !== present[index]),
          0,
        ),
    );
  }
}
