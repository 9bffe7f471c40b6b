import { closeSync, constants, fstatSync, fsyncSync, openSync, readSync, statSync, writeSync } from 'node:fs';
import { InputError } from '../../base/diagnostics';
import type { StorageImage } from '../../emulator/board/common/part';
import { RejectedInput } from '../../emulator/core/io';
import { lockImage, type Unlock } from './image-lock';
import { identityOf, reasonOf } from './node-files';

const BLOCK_BYTES = 4096;
const LOCKED = 'another run or debug session is writing to it. End that one, or set "writable" to false';

/** A raw file, read where it is needed and written in place: it is never truncated, replaced or read whole. */
class ImageFile implements StorageImage {
  readonly size: number;
  /** What the blocks that have been written held before. */
  private readonly originals = new Map<number, Uint8Array>();
  private changed = false;

  constructor(
    private readonly file: string,
    private descriptor: number | undefined,
    private readonly takesWrites: boolean,
  ) {
    this.size = this.use('read', (open) => fstatSync(open).size);
  }

  read(target: Uint8Array, offset: number): void {
    const end = Math.min(offset + target.length, this.size);
    for (let at = offset; at < end;) {
      const start = at % BLOCK_BYTES;
      const piece = target.subarray(at - offset, Math.min(end, at - start + BLOCK_BYTES) - offset);
      const original = this.originals.get(Math.floor(at / BLOCK_BYTES));
      if (original) piece.set(original.subarray(start, start + piece.length));
      else if (this.readFile(piece, at) < piece.length) {
        throw new InputError('something else has made the image shorter while it was in use', { file: this.file });
      }
      at += piece.length;
    }
  }

  write(bytes: Uint8Array, offset: number): void {
    if (!this.takesWrites) return;
    const held = new Uint8Array(bytes.length);
    if (this.readFile(held, offset) === bytes.length && Buffer.compare(held, bytes) === 0) return;
    const end = Math.min(offset + bytes.length, this.size);
    for (let block = Math.floor(offset / BLOCK_BYTES); block * BLOCK_BYTES < end; block++) {
      if (this.originals.has(block)) continue;
      const original = new Uint8Array(BLOCK_BYTES);
      this.read(original, block * BLOCK_BYTES);
      this.originals.set(block, original);
    }
    this.changed = true;
    for (let done = 0; done < bytes.length;) {
      done += this.use('write', (open) => writeSync(open, bytes, done, bytes.length - done, offset + done));
    }
  }

  close(): void {
    const { descriptor } = this;
    if (descriptor === undefined) return;
    try {
      if (this.changed) this.use('write', fsyncSync);
    } finally {
      this.descriptor = undefined;
      closeSync(descriptor);
    }
  }

  private readFile(target: Uint8Array, offset: number): number {
    return this.use('read', (open) => readSync(open, target, 0, target.length, offset));
  }

  private use<T>(verb: string, action: (descriptor: number) => T): T {
    const { descriptor, file } = this;
    if (descriptor === undefined) throw new InputError(`cannot ${verb} the image: it is closed`, { file });
    try {
      return action(descriptor);
    } catch (error) {
      throw new InputError(`cannot ${verb} the image: ${reasonOf(error)}`, { file });
    }
  }
}

/** The image files of one machine. */
export class ImageFiles {
  private readonly opened: { image: ImageFile; identity: string; writable: boolean }[] = [];
  private readonly locks: Unlock[] = [];

  /** Without `allowsWrites` no file changes, whatever the board asks for. */
  constructor(private readonly allowsWrites = true) {}

  /** Throws `RejectedInput`. */
  open(file: string, { writable }: { writable: boolean }): StorageImage {
    const takesWrites = writable && this.allowsWrites;
    const refuse = (reason: string) =>
      new RejectedInput(`cannot open the image ${file}${takesWrites ? ' for writing' : ''}: ${reason}`);
    try {
      const stats = statSync(file);
      if (!stats.isFile()) throw refuse(stats.isDirectory() ? 'it is a folder' : 'it is a device, pipe or socket');
      const identity = identityOf(file) ?? file;
      if (this.opened.some((other) => other.identity === identity && (other.writable || writable))) {
        throw refuse('two parts use it, and one of them writes');
      }
      if (takesWrites) {
        const unlock = lockImage(file, identity);
        if (!unlock) throw refuse(LOCKED);
        this.locks.push(unlock);
      }
      const image = new ImageFile(file, openSync(file, takesWrites ? constants.O_RDWR : 'r'), takesWrites);
      this.opened.push({ image, identity, writable });
      return image;
    } catch (error) {
      throw error instanceof RejectedInput ? error : refuse(reasonOf(error));
    }
  }

  close(): void {
    try {
      for (const { image } of this.opened.splice(0)) image.close();
    } finally {
      for (const unlock of this.locks.splice(0)) unlock();
    }
  }
}
