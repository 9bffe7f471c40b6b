import { RAM_END } from '../../chip/memory-map';
import type { LinearMemory } from '../state/linear-memory';
import type { Savable } from '../state/registry';
import { STORAGE_PAGE, wordsOf, type BlockOwner } from './memory-block';

const PAGES = RAM_END / STORAGE_PAGE;

/**
 * Saves the SFR bytes and the internal RAM. They are small enough to compare with the last snapshot,
 * so the writes to them, which are most writes, need no tracking.
 */
export class InternalMemory implements Savable<readonly Uint8Array[]> {
  private saved: readonly Uint8Array[] = [];

  constructor(
    private readonly linearMemory: LinearMemory,
    private readonly owner: BlockOwner,
  ) {}

  save(): readonly Uint8Array[] {
    this.saved = Array.from({ length: PAGES }, (_, page) => {
      const previous = this.saved.at(page);
      if (previous && this.holds(page, previous)) return previous;
      return this.linearMemory.bytes.slice(page * STORAGE_PAGE, (page + 1) * STORAGE_PAGE);
    });
    return this.saved;
  }

  restore(pages: readonly Uint8Array[]): void {
    const { words, bytes } = this.linearMemory;
    pages.forEach((contents, page) => {
      const wanted = wordsOf(contents);
      const start = page * STORAGE_PAGE;
      for (let word = 0; word < wanted.length; word++) {
        if (words[start / 4 + word] === wanted[word]) continue;
        // Byte by byte, so that code keeps its compilation when only the variables beside it differ.
        for (let i = 4 * word; i < 4 * word + 4; i++) {
          if (bytes[start + i] === contents[i]) continue;
          bytes[start + i] = contents[i];
          this.owner.contentsChanged(start + i, 1);
        }
      }
    });
    this.saved = pages;
  }

  private holds(page: number, contents: Uint8Array): boolean {
    const { words } = this.linearMemory;
    const expected = wordsOf(contents);
    const start = (page * STORAGE_PAGE) / 4;
    for (let i = 0; i < expected.length; i++) if (words[start + i] !== expected[i]) return false;
    return true;
  }
}
