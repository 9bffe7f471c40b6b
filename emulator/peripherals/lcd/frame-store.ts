import { STORAGE_PAGE, wordsOf } from '../../bus/memory-block';
import type { Savable } from '../../state/registry';

type Pages = readonly Uint8Array[];
type SavedFrames = { readonly scanning: Pages; readonly complete: Pages };

/** Room for a frame, in whole pages. The renderer reads up to two bytes past the last pixel. */
export function frameBuffer(frameBytes: number): Uint8Array {
  return new Uint8Array(roomFor(frameBytes));
}

function roomFor(frameBytes: number): number {
  return Math.ceil((frameBytes + 2) / STORAGE_PAGE) * STORAGE_PAGE;
}

/** The raw bytes of the frame under way and of the last complete one. Snapshots share their unchanged pages. */
export class FrameStore implements Savable<SavedFrames> {
  /** Lines not yet fetched still hold the frame before, as a panel's would. */
  scanning: Uint8Array = new Uint8Array();
  complete: Uint8Array = new Uint8Array();
  private saved: SavedFrames = { scanning: [], complete: [] };

  begin(frameBytes: number): void {
    if (this.scanning.length !== roomFor(frameBytes)) this.scanning = frameBuffer(frameBytes);
  }

  finish(): void {
    if (this.complete.length === this.scanning.length) this.complete.set(this.scanning);
    else this.complete = this.scanning.slice();
  }

  clear(): void {
    this.scanning = this.complete = new Uint8Array();
  }

  save(): SavedFrames {
    const complete = pagesOf(this.complete, [this.saved.complete, this.saved.scanning]);
    this.saved = { complete, scanning: pagesOf(this.scanning, [complete, this.saved.scanning]) };
    return this.saved;
  }

  restore(saved: SavedFrames): void {
    this.scanning = joined(saved.scanning, this.scanning);
    this.complete = joined(saved.complete, this.complete);
    this.saved = saved;
  }
}

function pagesOf(bytes: Uint8Array, earlier: readonly Pages[]): Pages {
  return Array.from({ length: bytes.length / STORAGE_PAGE }, (_, number) => {
    const page = bytes.subarray(number * STORAGE_PAGE, (number + 1) * STORAGE_PAGE);
    return earlier.find((pages) => number < pages.length && isSame(pages[number], page))?.[number] ?? page.slice();
  });
}

function isSame(...pages: [Uint8Array, Uint8Array]): boolean {
  const [a, b] = pages.map(wordsOf);
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

function joined(pages: Pages, spare: Uint8Array): Uint8Array {
  const bytes = spare.length === pages.length * STORAGE_PAGE ? spare : new Uint8Array(pages.length * STORAGE_PAGE);
  pages.forEach((page, number) => bytes.set(page, number * STORAGE_PAGE));
  return bytes;
}
