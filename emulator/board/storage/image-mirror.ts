import { STORAGE_PAGE, type SavedPages } from '../../bus/memory-block';
import type { StateRegistry } from '../../state/registry';
import type { StorageImage } from '../common/part';

/** Memory whose `save` gives every page that was ever written. */
export interface MirroredMemory {
  readonly size: number;
  view(offset: number, length: number): Uint8Array;
  save(): SavedPages;
}

interface Change {
  readonly offset: number;
  readonly before: Uint8Array;
  readonly after: Uint8Array;
}

const MAX_LOGGED_BYTES = 64 * 2 ** 20;
const CHANGE_OVERHEAD_BYTES = 400;

/**
 * Keeps a writable image equal to a part's memory, also across a restore. Changes are undone and redone in their
 * order, so a file that is abandoned half way through a step back still shows a moment that the run went through.
 */
export class ImageMirror {
  private readonly state: { changes: number };
  private fileSize: number;
  /** `log[0]` is change number `firstLogged`, and the file has had `applied` of the log's changes. */
  private log: Change[] = [];
  private firstLogged = 0;
  private applied = 0;
  private loggedBytes = 0;
  /** The file holds these pages, but for those in `writtenSince`. */
  private restoredPages: SavedPages = new Map();
  private readonly writtenSince = new Set<number>();

  constructor(
    name: string,
    private readonly memory: MirroredMemory,
    private readonly file: StorageImage,
    private readonly blank: number,
    registry: StateRegistry,
  ) {
    this.state = registry.keep(`image ${name}`, { changes: 0 });
    this.fileSize = file.size;
    registry.restored.on(() => {
      this.travel();
      this.matchPages();
    });
  }

  /** Call before the memory changes. */
  write(offset: number, bytes: Uint8Array): void {
    this.writeFile(offset, bytes);
    this.state.changes++;
    const next = this.log.at(this.applied);
    const isReplay = next?.offset === offset && next.after.length === bytes.length;
    if (isReplay && next.after.every((byte, index) => byte === bytes[index])) this.applied++;
    else this.record({ offset, before: this.memory.view(offset, bytes.length).slice(), after: bytes.slice() });
  }

  private record(change: Change): void {
    for (const undone of this.log.splice(this.applied)) this.loggedBytes -= costOf(undone);
    this.applied = this.log.push(change);
    this.loggedBytes += costOf(change);
    if (this.loggedBytes <= MAX_LOGGED_BYTES) return;
    for (const old of this.log.splice(0, this.log.length >> 1)) this.loggedBytes -= costOf(old);
    this.applied = this.log.length;
    this.firstLogged = this.state.changes - this.applied;
  }

  private travel(): void {
    const { log } = this;
    const target = this.state.changes - this.firstLogged;
    while (this.applied > Math.max(target, 0)) {
      const { offset, before } = log[--this.applied];
      this.writeFile(offset, before);
    }
    while (this.applied < Math.min(target, log.length)) {
      const { offset, after } = log[this.applied++];
      this.writeFile(offset, after);
    }
    if (this.applied === target) return;
    this.log = [];
    this.applied = this.loggedBytes = 0;
    this.firstLogged = this.state.changes;
  }

  /** For a snapshot that the log does not reach. After one that it does, this writes what the file holds already. */
  private matchPages(): void {
    // Straight after a restore this only returns the pages that were restored.
    const pages = this.memory.save();
    for (const page of new Set([...this.writtenSince, ...this.restoredPages.keys(), ...pages.keys()])) {
      if (!this.writtenSince.has(page) && pages.get(page) === this.restoredPages.get(page)) continue;
      const offset = page * STORAGE_PAGE;
      const length = Math.min(STORAGE_PAGE, this.memory.size - offset);
      if (length > 0) this.writeFile(offset, this.memory.view(offset, length));
    }
    this.restoredPages = pages;
    this.writtenSince.clear();
  }

  private writeFile(offset: number, bytes: Uint8Array): void {
    const { file, fileSize } = this;
    // A gap left in a file would read as zeros.
    if (offset > fileSize) file.write(new Uint8Array(offset - fileSize).fill(this.blank), fileSize);
    file.write(bytes, offset);
    this.fileSize = Math.max(fileSize, offset + bytes.length);
    const first = Math.floor(offset / STORAGE_PAGE);
    for (let page = first; page * STORAGE_PAGE < offset + bytes.length; page++) this.writtenSince.add(page);
  }
}

function costOf({ after }: Change): number {
  return 2 * after.length + CHANGE_OVERHEAD_BYTES;
}
