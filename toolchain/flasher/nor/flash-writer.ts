import { addressH } from '../../../base/hex';
import { ImageBuilder } from '../../images/formats/image-builder';
import type { Segment } from '../../object/program';
import { endOf, piecesOf } from '../../object/segments';
import type { EraseQuestion, FailureCode } from '../common/events';
import { DownloadError } from '../common/failure';
import { spanOf, spansOf } from '../common/spans';
import type { Task } from '../link/transport';
import { BLOCK_BYTES } from '../loader/client';
import { bytesIn, clip, erased, isBlank } from '../loader/memory';
import { readVerified } from '../loader/verified-read';
import { findChanges, questionAbout, type Change } from './changes';
import { FlashCommands } from './commands';
import type { EraseSector, Writing } from './flash-part';
import { checkLeftOver, type KeptData, type KeptStore } from './kept-data';
import type { NorFlash } from './nor-flash';
import { Proofs } from './proofs';

const ATTEMPTS = 3;
/** After these the loader still answers. */
const FLASH_FAILURES: readonly FailureCode[] = [
  'erase-failed',
  'program-failed',
  'verify-failed',
  'protected',
  'kept-data',
];

/** Brings the flash to hold a program, and changes nothing else. Each sector is looked at first, so a rerun goes on. */
export class FlashWriter {
  private readonly writing: Writing;
  private readonly commands: FlashCommands;
  private readonly proofs: Proofs;
  private changes: readonly Change[] = [];
  private leftOver: readonly KeptData[] = [];
  /** Intel's blocks that were locked when the job began. */
  private locked: readonly EraseSector[] = [];

  /** `program` is at the flash's own addresses. Throws `DownloadError` for a part that can only be read. */
  constructor(
    private readonly flash: NorFlash,
    private readonly program: readonly Segment[],
    private readonly store: KeptStore | undefined,
  ) {
    const { writing, description } = flash.part;
    if (typeof writing === 'string') {
      throw new DownloadError('unsupported-flash', `${description}, was not changed: ${writing}`);
    }
    this.writing = writing;
    this.commands = new FlashCommands(flash, writing);
    this.proofs = new Proofs(flash, this.commands);
  }

  get bytesToWrite(): number {
    return this.changes.reduce((sum, { pieces }) => sum + bytesIn(pieces), 0);
  }

  get question(): EraseQuestion {
    return questionAbout(this.changes, this.leftOver);
  }

  /** Changes nothing. */
  *compare(): Task {
    const { flash, writing } = this;
    this.leftOver = this.store?.leftOver(flash.part.id) ?? [];
    for (const kept of this.leftOver) yield* checkLeftOver(flash, kept, { segments: this.program });
    this.changes = yield* findChanges(flash, writing.sectors, this.withLeftOver());
    if (this.changes.length === 0) return;
    if (writing.commandSet === 'intel') this.locked = yield* this.commands.lockedAmong(writing.sectors);
    else yield* this.refuseLocked();
  }

  /** `onProgress` counts up to `bytesToWrite`. */
  *write(onProgress: (done: number) => void): Task {
    const needed = this.locked.filter((block) => this.changes.some(({ sector }) => sector === block));
    if (needed.length === 0) return yield* this.change(onProgress);
    const { wire } = this.flash.client;
    wire.emit({ kind: 'info', message: `Unlocking ${spansOf(needed)} for as long as the job takes` });
    try {
      for (const block of needed) {
        if ((yield* this.commands.lockedAmong([block])).length > 0) yield* this.commands.setLock(block, false);
      }
      yield* this.refuseLocked();
      yield* this.change(onProgress);
    } catch (error) {
      if (error instanceof DownloadError && FLASH_FAILURES.includes(error.code)) yield* this.lockAgain();
      else wire.emit({ kind: 'warning', message: `${spansOf(this.locked)} was locked, and may now be unlocked` });
      throw error;
    }
    yield* this.lockAgain();
  }

  private *change(onProgress: (done: number) => void): Task {
    const { changes, proofs } = this;
    for (const change of changes) yield* proofs.proveDistinct(change);
    for (const change of changes.toSorted((a, b) => Number(a.erases) - Number(b.erases))) {
      yield* proofs.proveProgramming(change);
    }
    let done = 0;
    for (const { sector, erases, pieces } of changes) {
      const onShare = (share: number) => onProgress(done + Math.floor(share * bytesIn(pieces)));
      if (erases) yield* this.rewrite(sector, pieces, onShare);
      else yield* this.fillBlank(pieces, onShare);
      done += bytesIn(pieces);
    }
    for (const kept of this.leftOver) kept.release();
  }

  private *refuseLocked(): Task {
    const locked = yield* this.commands.lockedAmong(this.changes.map(({ sector }) => sector));
    if (locked.length === 0) return;
    throw new DownloadError('protected', `${spansOf(locked)} is protected, so the flash was not changed`);
  }

  private *lockAgain(): Task {
    const still = yield* this.commands.lockedAmong(this.locked);
    for (const block of this.locked) if (!still.includes(block)) yield* this.commands.setLock(block, true);
  }

  private withLeftOver(): readonly Segment[] {
    if (this.leftOver.length === 0) return this.program;
    const merged = new ImageBuilder((message) => {
      throw new DownloadError('bad-image', message);
    }, true);
    for (const { address, bytes } of [...this.leftOver.flatMap(({ image }) => image.segments), ...this.program]) {
      merged.add(address, bytes);
    }
    return merged.finish().segments;
  }

  private *fillBlank(pieces: readonly Segment[], onShare: (share: number) => void): Task {
    const { flash } = this;
    const { width } = flash.part;
    const words: Segment[] = [];
    for (const piece of pieces) {
      // A word is programmed whole, so an odd end takes its neighbour along.
      const address = piece.address - (piece.address % width);
      const before = yield* flash.read(address, piece.address % width);
      const after = yield* flash.read(endOf(piece), endOf(piece) % width);
      const bytes = new Uint8Array(before.length + piece.bytes.length + after.length);
      bytes.set(before);
      bytes.set(piece.bytes, before.length);
      bytes.set(after, bytes.length - after.length);
      words.push({ address, bytes });
    }
    yield* this.programBlocks(words, onShare);
    for (const piece of pieces) yield* flash.verify(piece);
  }

  private *rewrite(sector: EraseSector, pieces: readonly Segment[], onShare: (share: number) => void): Task {
    const { flash } = this;
    const whole = { address: sector.address, bytes: erased(sector.length) };
    const starts = [sector.address, ...pieces.map(endOf)];
    const ends = [...pieces.map(({ address }) => address), endOf(whole)];
    const rest = starts.flatMap((address, index) => clip([whole], { address, length: ends[index] - address }));
    let holdsData = false;
    for (const { address, bytes } of rest) {
      if ((yield* flash.contentsOf({ address, bytes })) === 'same') continue;
      const message = `Keeping the rest of the sector at ${addressH(sector.address)}`;
      if (!holdsData) flash.client.wire.emit({ kind: 'info', message });
      holdsData = true;
      bytes.set((yield* readVerified(flash, { address, length: bytes.length })).bytes);
    }
    const kept = holdsData ? this.store?.save(flash.part.id, { segments: rest }) : undefined;
    for (const { address, bytes } of pieces) whole.bytes.set(bytes, address - sector.address);

    for (const [index, address] of sector.eraseAt.entries()) {
      const length = (sector.eraseAt.at(index + 1) ?? endOf(whole)) - address;
      if (sector.eraseAt.length > 1 && (yield* flash.usedRanges({ address, length })).length === 0) continue;
      yield* this.insist(
        `Erase the sector at ${addressH(address)}`,
        () => this.commands.erase(address),
        'erase-failed',
      );
    }
    yield* this.programBlocks([whole], onShare);
    yield* flash.verify(whole);
    kept?.release();
  }

  private *programBlocks(segments: readonly Segment[], onShare: (share: number) => void): Task {
    const { commands } = this;
    const blocks = [...piecesOf({ segments }, BLOCK_BYTES)].filter(({ bytes }) => !isBlank(bytes));
    for (const [index, block] of blocks.entries()) {
      onShare(index / blocks.length);
      // A buffer that took one word may still be smaller than the part claims.
      if (commands.bufferUnits > 0 && (yield* commands.program(block)) === undefined) continue;
      commands.bufferUnits = 0;
      yield* this.insist(
        `Program ${spanOf(block.address, block.bytes.length)}`,
        () => commands.program(block),
        'program-failed',
      );
    }
    onShare(1);
  }

  private *insist(text: string, attempt: () => Task<string | undefined>, code: FailureCode): Task {
    for (let count = 1; ; count++) {
      const failure = yield* attempt();
      if (failure === undefined) return;
      if (count === ATTEMPTS) throw new DownloadError(code, `"${text}" failed ${ATTEMPTS} times: ${failure}`);
    }
  }
}
