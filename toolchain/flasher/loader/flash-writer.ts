import { addressH } from '../../../base/hex';
import { counted } from '../../../base/numbers';
import { RAM_END } from '../../../chip/memory-map';
import { ERASED } from '../../images/formats/binary';
import { ImageBuilder } from '../../images/formats/image-builder';
import type { Image, Segment } from '../../object/program';
import { endOf, piecesOf } from '../../object/segments';
import type { EraseQuestion, FailureCode } from '../common/events';
import { DownloadError } from '../common/failure';
import type { Task } from '../link/transport';
import { spanOf } from '../plan/plan';
import { BLOCK_BYTES, type LoaderClient, type LoaderRequest } from './client';
import { bytesIn, clip, contentsOf, erased, verify } from './contents';
import type { EraseSector, FlashPart } from './flash-part';
import { checkLeftOver, type KeptData, type KeptStore } from './kept-data';

const ATTEMPTS = 3;
/** A CRC costs far less than reading, so the rest of a sector is read only in those pieces that are not blank. */
const KEPT_PIECE_BYTES = 8192;
const MAX_SPANS_NAMED = 4;

interface Change {
  readonly sector: EraseSector;
  readonly erases: boolean;
  /** All that is wanted in the sector if it is erased, else what is missing. */
  readonly pieces: readonly Segment[];
}

function refuse(message: string): never {
  throw new DownloadError('bad-image', message);
}

function spansOf(sectors: readonly EraseSector[]): string {
  const runs: { address: number; length: number }[] = [];
  for (const { address, length } of sectors) {
    const last = runs.at(-1);
    if (last && last.address + last.length === address) last.length += length;
    else runs.push({ address, length });
  }
  const spans = runs.slice(0, MAX_SPANS_NAMED).map(({ address, length }) => spanOf(address, length));
  return spans.join(', ') + (runs.length > MAX_SPANS_NAMED ? ' and more' : '');
}

/** Brings the flash to hold a program, and changes nothing else. Each sector is looked at first, so a rerun goes on. */
export class FlashWriter {
  /** At the addresses of the flash's highest copy. */
  readonly program: Image;
  private readonly changes: Change[] = [];
  private leftOver: readonly KeptData[] = [];

  constructor(
    private readonly client: LoaderClient,
    private readonly part: FlashPart,
    segments: readonly Segment[],
    private readonly store: KeptStore | undefined,
  ) {
    const folded = new ImageBuilder((clash) =>
      refuse(`the program does not fit the flash of ${part.size / 1024} KB, which repeats: ${clash}`),
    );
    for (const { address, bytes } of piecesOf({ segments }, part.size))
      folded.add(part.base + (address % part.size), bytes);
    this.program = folded.finish();
  }

  get bytesToWrite(): number {
    return this.changes.reduce((sum, { pieces }) => sum + bytesIn(pieces), 0);
  }

  get question(): EraseQuestion {
    const sectors = this.changes.filter(({ erases }) => erases).map(({ sector }) => sector);
    const erasing = `Erase ${counted(sectors.length, 'sector')} (${spansOf(sectors)}) and write`;
    const action =
      sectors.length > 0
        ? `${erasing} ${this.bytesToWrite} bytes?`
        : `Write ${this.bytesToWrite} bytes to blank flash?`;
    const restoring = this.leftOver.map(({ file }) => ` What an interrupted job kept in ${file} is put back.`);
    return {
      message: action + restoring.join(''),
      sectors: sectors.map(({ address, length }) => ({ address, length })),
    };
  }

  *compare(): Task {
    const { client, part, program } = this;
    this.leftOver = this.store?.leftOver(part.id) ?? [];
    for (const kept of this.leftOver) yield* checkLeftOver(client, kept, program);
    const wanted = this.withLeftOver();
    const total = bytesIn(wanted);
    let done = 0;
    for (const sector of part.sectors) {
      const pieces = clip(wanted, sector);
      const missing: Segment[] = [];
      let erases = false;
      for (let i = 0; i < pieces.length && !erases; i++) {
        const contents = yield* contentsOf(client, pieces[i]);
        if (contents !== 'same') missing.push(pieces[i]);
        erases = contents === 'other';
      }
      if (erases && sector.address < RAM_END) {
        refuse(
          `the sector at ${addressH(sector.address)} lies partly under the internal RAM, so its rest cannot be kept`,
        );
      }
      if (missing.length > 0) this.changes.push({ sector, erases, pieces: erases ? pieces : missing });
      if (pieces.length > 0) client.wire.progress((done += bytesIn(pieces)), total);
    }
  }

  /** `onProgress` counts up to `bytesToWrite`. */
  *write(onProgress: (done: number) => void): Task {
    let done = 0;
    for (const { sector, erases, pieces } of this.changes) {
      const onShare = (share: number) => onProgress(done + Math.floor(share * bytesIn(pieces)));
      if (erases) yield* this.rewrite(sector, pieces, onShare);
      else yield* this.fillBlank(pieces, onShare);
      done += bytesIn(pieces);
    }
    for (const kept of this.leftOver) kept.release();
  }

  private withLeftOver(): readonly Segment[] {
    if (this.leftOver.length === 0) return this.program.segments;
    const merged = new ImageBuilder(refuse, true);
    for (const { segments } of [...this.leftOver.map(({ image }) => image), this.program]) {
      for (const { address, bytes } of segments) merged.add(address, bytes);
    }
    return merged.finish().segments;
  }

  private *fillBlank(pieces: readonly Segment[], onShare: (share: number) => void): Task {
    const words: Segment[] = [];
    for (const piece of pieces) {
      // A word is programmed whole, so an odd end takes its neighbour along.
      const before = yield* this.client.read(piece.address & ~1, piece.address & 1);
      const after = yield* this.client.read(endOf(piece), endOf(piece) & 1);
      const bytes = new Uint8Array(before.length + piece.bytes.length + after.length);
      bytes.set(before);
      bytes.set(piece.bytes, before.length);
      bytes.set(after, bytes.length - after.length);
      words.push({ address: piece.address & ~1, bytes });
    }
    yield* this.programBlocks(words, onShare);
    for (const piece of pieces) yield* verify(this.client, piece);
  }

  private *rewrite(sector: EraseSector, pieces: readonly Segment[], onShare: (share: number) => void): Task {
    const { client, part } = this;
    const whole = { address: sector.address, bytes: erased(sector.length) };
    const starts = [sector.address, ...pieces.map(endOf)];
    const ends = [...pieces.map(({ address }) => address), endOf(whole)];
    const rest = starts.flatMap((address, index) => clip([whole], { address, length: ends[index] - address }));
    let holdsData = false;
    for (const { address, bytes } of piecesOf({ segments: rest }, KEPT_PIECE_BYTES)) {
      if ((yield* contentsOf(client, { address, bytes })) === 'same') continue;
      if (!holdsData)
        client.wire.emit({ kind: 'info', message: `Keeping the rest of the sector at ${addressH(sector.address)}` });
      holdsData = true;
      bytes.set(yield* client.read(address, bytes.length));
      // Two readings must agree before the original goes.
      yield* verify(client, { address, bytes });
    }
    const kept = holdsData ? this.store?.save(part.id, { segments: rest }) : undefined;
    for (const { address, bytes } of pieces) whole.bytes.set(bytes, address - sector.address);

    for (const address of sector.eraseAt) {
      const text = `Erase the sector at ${addressH(address)}`;
      yield* this.insist({ command: 'erase', address, text, busyMs: part.maxEraseMs }, 'erase-failed');
    }
    yield* this.programBlocks([whole], onShare);
    yield* verify(client, whole);
    kept?.release();
  }

  private *programBlocks(segments: readonly Segment[], onShare: (share: number) => void): Task {
    const { bufferWords, maxWordMs } = this.part;
    const blocks = [...piecesOf({ segments }, BLOCK_BYTES)].filter(({ bytes }) =>
      bytes.some((byte) => byte !== ERASED),
    );
    for (const [index, { address, bytes: data }] of blocks.entries()) {
      onShare(index / blocks.length);
      const [text, busyMs] = [`Program ${spanOf(address, data.length)}`, (maxWordMs * BLOCK_BYTES) / 2];
      yield* this.insist({ command: 'program', address, count: bufferWords, data, text, busyMs }, 'program-failed');
    }
    onShare(1);
  }

  private *insist(request: LoaderRequest, failure: FailureCode): Task {
    for (let attempt = 1; ; attempt++) {
      const { status } = yield* this.client.ask(request);
      if (status === 'OK') return;
      if (attempt === ATTEMPTS)
        throw new DownloadError(failure, `"${request.text}" failed ${ATTEMPTS} times: ${status}`);
    }
  }
}
