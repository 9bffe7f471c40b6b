import { ADDRESS_SPACE } from '../../chip/memory-map';
import { PAGE_SHIFT, type LinearMemory } from '../state/linear-memory';

/** The MMU switches banks in whole windows of 2 MB. */
export const WINDOW_SHIFT = 21;
export const WINDOW_SIZE = 1 << WINDOW_SHIFT;
export const WINDOWS = ADDRESS_SPACE >> WINDOW_SHIFT;

const PAGES_IN_WINDOW = WINDOW_SIZE >> PAGE_SHIFT;
const DIRECTORY_BYTES = 0x10000;
/** The first stays empty, for views of which nothing is known. */
const TABLES = 64;

/**
 * An entry for each page of the address space, which compiled code reads. Every bank that a window has shown keeps a
 * table of its own, so a bank switch changes one word. An entry of zeros says that nothing is known.
 *
 * It starts with a word for each window: adding a page's number times the size of an entry gives the page's entry.
 */
export class PageTable {
  private readonly words: Int32Array;
  private readonly views = new Int32Array(WINDOWS);
  /** By view and window: the number of its table, or 0. */
  private readonly tables = new Map<number, number>();
  private readonly filled: number[] = [];

  constructor(
    linearMemory: LinearMemory,
    private readonly start: number,
    private readonly entryBytes: number,
  ) {
    this.words = linearMemory.words;
    this.showAll();
  }

  show(window: number, view: number): void {
    this.views[window] = view;
    const table = this.tables.get(view * WINDOWS + window) ?? 0;
    this.words[(this.start >> 2) + window] =
      this.start + DIRECTORY_BYTES + (table - window) * PAGES_IN_WINDOW * this.entryBytes;
  }

  get(address: number, word: number): number {
    return this.words[this.entryOf(address) + word];
  }

  set(address: number, word: number, value: number): void {
    const window = address >> WINDOW_SHIFT;
    const key = this.views[window] * WINDOWS + window;
    if (!this.tables.has(key)) {
      if (this.tables.size === TABLES - 1) this.startAgain();
      this.tables.set(key, this.tables.size + 1);
      this.show(window, this.views[window]);
    }
    const at = this.entryOf(address) + word;
    if (this.words[at] === 0) this.filled.push(at);
    this.words[at] = value;
  }

  clear(): void {
    const { filled, words } = this;
    for (let i = 0; i < filled.length; i++) words[filled[i]] = 0;
    filled.length = 0;
  }

  private entryOf(address: number): number {
    return (this.words[(this.start >> 2) + (address >> WINDOW_SHIFT)] + (address >> PAGE_SHIFT) * this.entryBytes) >> 2;
  }

  private startAgain(): void {
    this.clear();
    this.tables.clear();
    this.showAll();
  }

  private showAll(): void {
    this.views.forEach((view, window) => this.show(window, view));
  }
}
