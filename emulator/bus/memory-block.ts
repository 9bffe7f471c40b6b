import type { LinearMemory } from '../state/linear-memory';
import type { Savable } from '../state/registry';

const STORAGE_PAGE_SHIFT = 12;
export const STORAGE_PAGE = 1 << STORAGE_PAGE_SHIFT;

/** The pages that were ever written, by number. */
export type SavedPages = ReadonlyMap<number, Uint8Array>;

/** To compare pages quickly. One that came from a file may not be aligned, and is then copied. */
export function wordsOf(page: Uint8Array): Int32Array {
  const { buffer, byteOffset } = page.byteOffset % 4 === 0 ? page : new Uint8Array(page);
  return new Int32Array(buffer, byteOffset, STORAGE_PAGE / 4);
}

export interface BlockOwner {
  /** Bytes at these linear memory offsets have new contents. */
  contentsChanged(start: number, length: number): void;
  /** Compiled code must not write directly any more: a snapshot wants to hear of the next write to each page. */
  revokeDirectWrites(): void;
}

/** Fills a page, at its offset in the block, with what it holds before anything writes to it. */
export type InitialContents = (page: Uint8Array, offset: number) => void;

/** Memory of a board part that the CPU can reach directly. Pages come into being on first use. */
export class MemoryBlock implements Savable<SavedPages> {
  /** Where it starts in the linear memory. */
  readonly base: number;
  private readonly present: Uint8Array;
  private readonly dirty = new Set<number>();
  private saved: SavedPages = new Map();

  constructor(
    private readonly linearMemory: LinearMemory,
    private readonly owner: BlockOwner,
    readonly size: number,
    private readonly initialContents: InitialContents,
  ) {
    this.present = new Uint8Array(Math.ceil(size / STORAGE_PAGE));
    this.base = linearMemory.allocate(this.present.length * STORAGE_PAGE, STORAGE_PAGE);
  }

  readByte(offset: number): number {
    return this.linearMemory.bytes[this.locate(offset)];
  }

  /** A live view, not to be written through. */
  view(offset: number, length: number): Uint8Array {
    for (const page of pagesOf(offset, length)) this.locate(page * STORAGE_PAGE);
    return this.linearMemory.bytes.subarray(this.base + offset, this.base + offset + length);
  }

  write(offset: number, bytes: Uint8Array): void {
    for (const page of pagesOf(offset, bytes.length)) this.locateForWrite(page * STORAGE_PAGE);
    this.linearMemory.bytes.set(bytes, this.base + offset);
    this.owner.contentsChanged(this.base + offset, bytes.length);
  }

  /** The linear memory offset of a byte. Its page is then ready to be read. */
  locate(offset: number): number {
    const page = offset >>> STORAGE_PAGE_SHIFT;
    if (!this.present[page]) {
      this.present[page] = 1;
      this.initialContents(this.pageBytes(page), page * STORAGE_PAGE);
    }
    return this.base + offset;
  }

  locateForWrite(offset: number): number {
    this.dirty.add(offset >>> STORAGE_PAGE_SHIFT);
    return this.locate(offset);
  }

  save(): SavedPages {
    if (this.dirty.size === 0) return this.saved;
    const pages = new Map(this.saved);
    for (const page of this.dirty) pages.set(page, this.pageBytes(page).slice());
    this.adopt(pages);
    return pages;
  }

  restore(pages: SavedPages): void {
    const stale = new Set(this.dirty);
    if (pages !== this.saved) {
      for (const page of this.saved.keys()) if (!pages.has(page)) stale.add(page);
      for (const [page, bytes] of pages) if (this.saved.get(page) !== bytes) stale.add(page);
    }
    for (const page of stale) {
      const bytes = pages.get(page);
      this.present[page] = 1;
      if (bytes) this.pageBytes(page).set(bytes);
      else this.initialContents(this.pageBytes(page), page * STORAGE_PAGE);
      this.owner.contentsChanged(this.base + page * STORAGE_PAGE, STORAGE_PAGE);
    }
    this.adopt(pages);
  }

  private adopt(pages: SavedPages): void {
    this.saved = pages;
    this.dirty.clear();
    this.owner.revokeDirectWrites();
  }

  private pageBytes(page: number): Uint8Array {
    const start = this.base + page * STORAGE_PAGE;
    return this.linearMemory.bytes.subarray(start, start + STORAGE_PAGE);
  }
}

function* pagesOf(offset: number, length: number): Generator<number> {
  for (let page = Math.floor(offset / STORAGE_PAGE); page * STORAGE_PAGE < offset + length; page++) yield page;
}
