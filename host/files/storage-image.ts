import {
  closeSync,
  constants,
  existsSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readSync,
  statSync,
  writeSync,
} from 'node:fs';
import { InputError } from '../../base/diagnostics';
import type { ImageOptions, StorageImage } from '../../emulator/board/common/part';
import { RejectedInput } from '../../emulator/core/io';
import { removeFile, renameFile } from './disk';
import { draftFor } from './drafts';
import { lockImage, type Unlock } from './image-lock';
import { identityOf, reasonOf } from './node-files';

const BLOCK_BYTES = 4096;
const FILL_BYTES = 2 ** 20;
const LOCKED = 'another run or debug session is writing to it. End that one, or set "writable" to false';

/** A raw file, read where it is needed and written in place: it is never truncated, replaced or read whole. */
class ImageFile implements StorageImage {
  readonly size: number;
  /** What the blocks that have been written held before. */
  private readonly originals = new Map<number, Uint8Array>();
  private changed = false;
  /** Writes that have not reached the file, in their order. The first has failed. */
  private readonly waiting: { bytes: Uint8Array; offset: number }[] = [];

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

  /** It does not throw: a full disk must not change what the machine does. */
  write(bytes: Uint8Array, offset: number): void {
    if (!this.takesWrites) return;
    try {
      if (this.waiting.length === 0) return this.writeFile(bytes, offset);
    } catch (error) {
      if (this.descriptor === undefined) throw error;
    }
    this.waiting.push({ bytes: bytes.slice(), offset });
  }

  flush(): void {
    const { waiting } = this;
    let done = 0;
    try {
      for (; done < waiting.length; done++) this.writeFile(waiting[done].bytes, waiting[done].offset);
    } finally {
      if (done > 0) waiting.splice(0, done);
    }
  }

  close(): void {
    const { descriptor } = this;
    if (descriptor === undefined) return;
    try {
      this.flush();
      if (this.changed) this.use('write', fsyncSync);
    } finally {
      this.descriptor = undefined;
      closeSync(descriptor);
    }
  }

  private writeFile(bytes: Uint8Array, offset: number): void {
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

type Blank = NonNullable<ImageOptions['blank']>;

/** It gets its name only when it is whole, so a full disk or a kill leaves no image of the wrong size. */
function makeBlank(file: string, { size, byte }: Blank): void {
  const draft = draftFor(file);
  const descriptor = openSync(draft, 'w');
  try {
    try {
      const fill = new Uint8Array(Math.min(size, FILL_BYTES)).fill(byte);
      if (byte === 0) ftruncateSync(descriptor, size);
      else for (let at = 0; at < size;) at += writeSync(descriptor, fill, 0, Math.min(fill.length, size - at));
    } finally {
      closeSync(descriptor);
    }
    if (!existsSync(file)) renameFile(draft, file);
  } finally {
    removeFile(draft);
  }
}

/** The image files of one machine. */
export class ImageFiles {
  private readonly opened: { image: ImageFile; identity: string; writable: boolean }[] = [];
  private readonly locks: Unlock[] = [];

  /**
   * Without `allowsWrites` no file changes, whatever the board asks for. With `mayBeNew`, a writable image that does not
   * exist is blank.
   */
  constructor(
    private readonly allowsWrites = true,
    private readonly mayBeNew = allowsWrites,
  ) {}

  /** Throws `RejectedInput`. */
  open(file: string, { writable, blank = { size: 0, byte: 0 } }: ImageOptions): StorageImage {
    const takesWrites = writable && this.allowsWrites;
    const refuse = (reason: string) =>
      new RejectedInput(`cannot open the image ${file}${takesWrites ? ' for writing' : ''}: ${reason}`);
    try {
      if (writable && this.mayBeNew && !existsSync(file)) {
        if (!takesWrites)
          return { size: blank.size, read: (target) => void (blank.size && target.fill(blank.byte)), write: () => {} };
        makeBlank(file, blank);
      }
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
    const failures: unknown[] = [];
    for (const { image } of this.opened.splice(0)) {
      try {
        image.close();
      } catch (error) {
        failures.push(error);
      }
    }
    for (const unlock of this.locks.splice(0)) unlock();
    if (failures.length > 0) throw failures[0];
  }
}
