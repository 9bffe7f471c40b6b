import { STORAGE_PAGE, type SavedPages } from '../../bus/memory-block';
import type { Savable, StateRegistry } from '../../state/registry';
import type { StorageImage } from '../common/part';
import { ImageMirror } from './image-mirror';

export interface StorageOptions {
  readonly size: number;
  /** The value of a byte that neither firmware nor the image has given one. */
  readonly blank: number;
  readonly image: StorageImage | undefined;
  readonly writable: boolean;
}

/** The contents of a part that the CPU cannot address. Only changed pages are held, and snapshots share them. */
export class SparseStorage implements Savable<SavedPages> {
  readonly size: number;
  private saved: SavedPages = new Map();
  /** Pages that no snapshot has yet, so they may be changed in place. */
  private readonly fresh = new Map<number, Uint8Array>();
  private readonly mirror: ImageMirror | undefined;
  /** The unchanged page that `readByte` last needed. */
  private original: { page: number; bytes: Uint8Array } | undefined;

  constructor(
    name: string,
    private readonly options: StorageOptions,
    registry: StateRegistry,
  ) {
    const { size, image, writable, blank } = options;
    this.size = size;
    registry.add(`memory ${name}`, this);
    this.mirror = image && writable ? new ImageMirror(name, this, image, blank, registry) : undefined;
  }

  readByte(offset: number): number {
    const page = Math.floor(offset / STORAGE_PAGE);
    const held = this.fresh.get(page) ?? this.saved.get(page);
    if (held) return held[offset % STORAGE_PAGE];
    if (this.original?.page !== page) this.original = { page, bytes: this.view(page * STORAGE_PAGE, STORAGE_PAGE) };
    return this.original.bytes[offset % STORAGE_PAGE];
  }

  /** A copy. */
  view(offset: number, length: number): Uint8Array<ArrayBuffer> {
    const bytes = new Uint8Array(length);
    for (const { page, start, piece } of piecesOf(offset, bytes)) {
      const held = this.fresh.get(page) ?? this.saved.get(page);
      if (held) piece.set(held.subarray(start, start + piece.length));
      else this.readOriginal(piece, page * STORAGE_PAGE + start);
    }
    return bytes;
  }

  write(offset: number, bytes: Uint8Array): void {
    if (this.view(offset, bytes.length).every((byte, index) => byte === bytes[index])) return;
    this.mirror?.write(offset, bytes);
    for (const { page, start, piece } of piecesOf(offset, bytes)) {
      const changed = this.fresh.get(page) ?? this.view(page * STORAGE_PAGE, STORAGE_PAGE);
      changed.set(piece, start);
      this.fresh.set(page, changed);
    }
  }

  save(): SavedPages {
    if (this.fresh.size > 0) this.restore(new Map([...this.saved, ...this.fresh]));
    return this.saved;
  }

  restore(pages: SavedPages): void {
    this.saved = pages;
    this.fresh.clear();
  }

  private readOriginal(target: Uint8Array, offset: number): void {
    target.fill(this.options.blank);
    this.options.image?.read(target, offset);
  }
}

/** Cuts bytes that lie at an offset at the boundaries of pages. */
function* piecesOf(offset: number, bytes: Uint8Array): Generator<{ page: number; start: number; piece: Uint8Array }> {
  for (let done = 0; done < bytes.length;) {
    const start = (offset + done) % STORAGE_PAGE;
    const piece = bytes.subarray(done, done + STORAGE_PAGE - start);
    yield { page: Math.floor((offset + done) / STORAGE_PAGE), start, piece };
    done += piece.length;
  }
}
